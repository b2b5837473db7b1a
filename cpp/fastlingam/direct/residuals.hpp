#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// The standardised residuals of a sample's columns on the variables ordered so far.
class Residuals {
 public:
  /// Called for each column just after it changed, while it is still in the cache.
  using Visitor = std::function<void(Index)>;

  Residuals(const Sample& sample, Context& context);

  /// Fills in the columns as they are before any regression.
  void start(const Visitor& visit, double visit_cost, Context& context);

  /// Regresses `chosen` out of each remaining column.
  void remove(Index chosen, const Indices& remaining, const Visitor& visit, double visit_cost,
              Context& context);

  Index rows() const { return values_.rows(); }
  const Columns<double>& values() const { return values_; }
  /// The values times kScreenScale, in single precision.
  const Columns<float>& screen() const { return screen_; }
  EntropySums screen_sums(Index j) const { return screen_sums_[j]; }
  double correlation(Index i, Index j) const { return correlation_(i, j); }
  /// The share of its original variance that a column has left.
  double variance_share(Index j) const { return 1 / square(total_gain_[j]); }
  /// The standard deviation that it has left, in the data's units.
  double scale(Index j) const { return sample_.scale[j] / total_gain_[j]; }
  bool is_removed(Index j) const { return removed_[j]; }

 private:
  void eliminate(Index j, Index regressor, double slope, double gain);
  void renormalize(Index j, Context& context);
  void recompute_correlations(const Indices& columns, const Indices& remaining, Context& context);

  const Sample& sample_;
  Columns<double> values_;
  Columns<float> screen_;
  std::vector<EntropySums> screen_sums_;
  Matrix correlation_;
  /// How much each column has been scaled up: in all, and since it was last measured on the data.
  Vector total_gain_;
  Vector unchecked_gain_;
  Indices chosen_;
  std::vector<bool> removed_;
};

}  // namespace fastlingam
