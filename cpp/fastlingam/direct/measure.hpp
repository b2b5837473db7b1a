// What the direct search needs to know about a measure of dependence.
#pragma once

#include <memory>

#include "fastlingam/direct/residuals.hpp"
#include "fastlingam/independence/drift.hpp"

namespace fastlingam {

/// The evidence that a partner gives against a candidate's coming next, and the reverse.
struct PairHarm {
  Bounds to_candidate;
  Bounds to_partner;  ///< set only by measures that score both at once
};

struct Pair {
  Index candidate;
  Index partner;
  /// The partner is known not to depend on the candidate.
  bool unaffected;
};

/// Scores pairs of one sample's residuals. A harm is never negative.
class Measure {
 public:
  Measure() = default;
  Measure(const Measure&) = delete;
  Measure& operator=(const Measure&) = delete;
  virtual ~Measure() = default;

  virtual bool scores_both() const = 0;
  /// The rough time of taking in a changed column, and of half a screen(), in nanoseconds.
  virtual double cost() const = 0;
  /// Takes note that a column of the residuals has changed.
  virtual void refresh(Index column) = 0;
  /// A lower bound on the harm that some remaining partner does to a candidate, from what earlier
  /// steps saw. It reads no rows.
  virtual double recall(Index /*candidate*/, const std::vector<bool>& /*unaffected*/) { return 0; }
  /// Does the work that some pairs can share. Returns the rough time left for each, in nanoseconds.
  virtual double prepare(const std::vector<Pair>& pairs, Context& context) = 0;
  /// Work on one column that can run beside the prepared pairs, instead of before them.
  virtual Index chores() const { return 0; }
  virtual void do_chore(Index /*number*/, Context& /*context*/) {}
  /// Quick bounds on exact(), for the pair at `position` among those prepared. Threads may call it
  /// at once.
  virtual PairHarm screen(const Pair& pair, Index position, Context& context) = 0;
  virtual double exact(const Pair& pair, Context& context) const = 0;
  /// A guess of the harm from the correlation alone. It steers the search but not its answer.
  virtual double guess(double correlation) const = 0;
};

/// min(0, likelihood ratio)^2, after Hyvärinen and Smith (2013).
std::unique_ptr<Measure> likelihood_measure(const Residuals& residuals);

/// The KGV of the candidate and the partner's residual on it (Shimizu 2012, eq. 5).
std::unique_ptr<Measure> kernel_measure(const Residuals& residuals);

/// The same on values that are only centred, as in the paper. It depends on the units.
std::unique_ptr<Measure> unscaled_kernel_measure(const Residuals& residuals);

}  // namespace fastlingam
