// One variable's term in the likelihood of a graph: all that the search knows of a model.
#pragma once

#include <memory>

#include "fastlingam/regression/gram.hpp"
#include "fastlingam/regression/least_squares.hpp"

namespace fastlingam {

/// It has two tiers. Stepwise selection sweeps the Gram, which weighs all candidates at once, and
/// `nll` then judges the few sets of parents that come of that. Selecting by `nll` alone is 7 to 40
/// times slower.
///
/// Any number of threads may use it. Parents are columns in increasing order, and members of the
/// Gram that comes with them. The last bit of an answer must depend on the parents alone and not on
/// the Gram's other members, so that it cannot matter which thread caches it.
class LocalScore {
 public:
  LocalScore() = default;
  LocalScore(const LocalScore&) = delete;
  LocalScore& operator=(const LocalScore&) = delete;
  virtual ~LocalScore() = default;

  /// Those in this variable's likelihood, over all groups.
  virtual Index rows() const = 0;
  /// The parameters that an edge into it adds.
  virtual Index df() const = 0;

  /// The cheap tier: the correlations on those rows. The columns include the variable itself.
  virtual std::unique_ptr<Gram> gram(Indices columns) const = 0;
  /// The exact tier: the negative log-likelihood, with no penalty.
  virtual double nll(const Gram& gram, const Indices& parents) const = 0;

  /// For the scan of all pairs: a padded column with all the group's rows, and zeros in those that
  /// do not count. It lasts until this thread next uses any score.
  virtual const double* residual(const Gram& gram, const Indices& parents, Index group) const = 0;
  /// Throws DataError if the parents leave no noise.
  virtual Equation fit(const Indices& parents, Index group) const = 0;

  /// For the scan too: further columns through which the variable may act, such as the first bends
  /// of a curve. They are centred and padded. A U shape has no correlation with its cause.
  virtual std::vector<const double*> further_columns() const { return {}; }

  /// Whether a family of this Family::shape says next to nothing about directions.
  virtual bool looks_gaussian(double shape) const = 0;
  /// No weight is to cost less.
  virtual double min_penalty() const { return 0; }
};

/// By variable.
using LocalScores = std::vector<std::shared_ptr<const LocalScore>>;

}  // namespace fastlingam
