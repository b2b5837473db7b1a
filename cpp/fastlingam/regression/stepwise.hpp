// Choosing parents one at a time, from the correlations alone.
#pragma once

#include <algorithm>

#include "fastlingam/regression/correlations.hpp"

namespace fastlingam {

/// The forward and backward phases in turn. `grow` adds parents and returns whether it added any.
/// Then the weakest parent is dropped while it is no stronger than `least`, unless it is `forced`.
template <class Fit, class Grow, class Drop, class Forced>
void grow_and_shrink(const Fit& fit, double least, int max_rounds, const Grow& grow,
                     const Drop& drop, const Forced& forced) {
  const auto drop_weakest = [&] {
    std::pair<double, Index> weakest{least, -1};
    for (const Index parent : fit.parents()) {
      const double own = fit.partial_r2(parent);
      if (own <= weakest.first && !forced(parent)) weakest = {own, parent};
    }
    if (weakest.second >= 0) drop(weakest.second);
    return weakest.second >= 0;
  };
  for (int round = 0; round < max_rounds; ++round) {
    if ((!grow() && round > 0) || !drop_weakest()) return;
    while (drop_weakest()) continue;
  }
}

/// A regression that gains or loses a predictor in time proportional to its predictors times the
/// columns, and that knows what each column would add. One object can serve many targets in turn.
class Stepwise {
 public:
  /// Starts with no predictors. The correlations must outlive the regression.
  void reset(const Correlations& correlations, Index target);
  void add(Index column);
  void drop(Index parent);

  /// In the order in which they came.
  const Indices& parents() const { return parents_; }
  bool has(Index column) const { return outside_[column] == 0 && column != target_; }
  double weight(Index parent) const { return -covariances_[parent]; }
  double residual_variance() const { return std::max(variances_[target_], kMinVariance); }

  /// The fall in R² if this parent alone were left out.
  double explained(Index parent) const {
    return square(covariances_[parent]) / std::abs(variances_[parent]);
  }

  /// A column's squared partial correlation with the target, given the other parents.
  double partial_r2(Index column) const {
    const double variance = variances_[column];
    if (column == target_ || (!has(column) && variance <= kMinVariance)) return 0;
    const double explained = square(covariances_[column]) / std::abs(variance);
    return explained / (residual_variance() + (has(column) ? explained : 0));
  }

  /// The variance that each column would explain as a further parent. It lasts until the next call.
  const std::vector<double>& gains();

  /// Adds the best `allowed` column while it is stronger than `least`, and drops any parent that no
  /// longer is, unless it is `forced`. Both are tests of a column.
  template <class Allowed, class Forced>
  void select(double least, Index most_parents, const Allowed& allowed, const Forced& forced) {
    allowed_.assign(variances_.size(), 0);
    for (Index j = 0; j < size_; ++j) allowed_[j] = allowed(j) ? outside_[j] : 0;
    const auto release = [&](Index parent) {
      drop(parent);
      allowed_[parent] = 1;
    };
    // Every change raises the likelihood, so only rounding could keep this going.
    constexpr int kMaxRounds = 21;
    grow_and_shrink(
        *this, least, kMaxRounds, [&] { return grow(least, most_parents); }, release, forced);
  }

 private:
  // Below this, a residual variance from the correlations is all rounding.
  static constexpr double kMinVariance = 1e-14;

  bool grow(double least, Index most_parents);
  double largest_gain(const std::vector<double>& among);
  double* spare_direction();

  const Correlations* correlations_ = nullptr;
  Index target_ = 0;
  Index size_ = 0;
  Indices parents_;
  /// 1 for each column that is neither a parent nor the target, and for those that may join.
  std::vector<double> outside_, allowed_;
  // As with the sweep operator (Goodnight 1979), a parent's entries change their meaning.
  /// Orthonormal combinations of the parents: each one's correlation with every other column, and
  /// its weight on each parent.
  std::vector<std::vector<double>> storage_;
  std::vector<double*> directions_;
  /// What the parents leave of each column. For a parent, minus its variance inflation.
  std::vector<double> variances_;
  /// The covariance of that with the target. For a parent, minus its weight.
  std::vector<double> covariances_;
  std::vector<double> weights_;
  std::vector<double> gains_;
};

}  // namespace fastlingam
