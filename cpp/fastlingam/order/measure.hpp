// What the direct search needs to know about a measure of dependence.
#pragma once

#include <memory>

#include "fastlingam/order/residuals.hpp"

namespace fastlingam {

struct Bounds {
  double low = 0;
  double high = 0;
};

/// The evidence that a partner gives against a candidate's coming next, and the reverse.
struct PairHarm {
  Bounds to_candidate;
  Bounds to_partner;  ///< set only by measures that score both at once
};

/// Scores pairs of one sample's residuals. A harm is never negative.
///
/// `unaffected` says that the partner is known not to depend on the candidate.
class Measure {
 public:
  Measure() = default;
  Measure(const Measure&) = delete;
  Measure& operator=(const Measure&) = delete;
  virtual ~Measure() = default;

  virtual bool scores_both() const = 0;
  /// The rough time of refresh(), and of half a screen(), in nanoseconds.
  virtual double cost() const = 0;
  /// Takes note that a column of the residuals has changed.
  virtual void refresh(Index column, Context& context) = 0;
  /// Quick bounds on exact().
  virtual PairHarm screen(Index candidate, Index partner, bool unaffected,
                          Context& context) const = 0;
  virtual double exact(Index candidate, Index partner, bool unaffected, Context& context) const = 0;
  /// A guess of the harm from the correlation alone. It steers the search but not its answer.
  virtual double guess(double correlation) const = 0;
};

/// min(0, likelihood ratio)^2, after Hyvärinen and Smith (2013).
std::unique_ptr<Measure> likelihood_measure(const Residuals& residuals);

/// The KGV of the candidate and the partner's residual on it (Shimizu 2012, eq. 5).
std::unique_ptr<Measure> kernel_measure(const Residuals& residuals);

}  // namespace fastlingam
