// The shapes of residuals between weakly correlated columns, by an expansion with a bounded error.
//
// Such a residual is its column plus a small step, so its shape follows from the derivatives at the
// column's own values. These take the exponentials once for all of a column's partners.
#pragma once

#include "fastlingam/independence/entropy.hpp"

namespace fastlingam {

/// Stands for the standardised residual of one column on another.
struct PairRegression {
  Index column;
  Index regressor;
  double correlation;
};

/// For each of many regressions, the shape of its residual minus that of its column.
class Expansions {
 public:
  /// Starts anew, with room for this many regressions of each column.
  void reserve(const Indices& counts);
  /// Notes a regression by a number of the caller's. Returns its position.
  std::int32_t add(Index column, std::int32_t number) {
    const Index position = ends_[column]++;
    numbers_[position] = number;
    return static_cast<std::int32_t>(position);
  }
  /// `screen` holds standardised columns times kScreenScale. Any thread may ask for a regression.
  void run(const Columns<float>& screen,
           const std::function<PairRegression(std::int32_t)>& numbered, Context& context);

  Index size() const { return size_; }
  Shape change(Index position) const {
    return {sums_[position].change.log_cosh / rows_, sums_[position].change.gaussian / rows_};
  }

 private:
  struct Task {
    Index column;
    Index first;
    Index count;
  };

  /// Each column's regressions lie together, up to its entry here.
  Indices ends_;
  Index size_ = 0;
  std::vector<std::int32_t> numbers_;
  std::vector<Expansion> sums_;
  std::vector<Task> tasks_;
  double rows_ = 1;
};

/// The fourth root of a column's mean fourth power.
double fourth_norm(const Columns<float>& screen, Index j);

/// Bounds on the errors of a shape change, given the fourth norms of the two columns.
Shape change_error(double correlation, double column_norm, double regressor_norm);

/// A bound on the error in J(variable + change) - J(variable), where J is the negentropy and
/// `variable` comes from the single-precision kernels.
double expansion_error(const Shape& variable, const Shape& change, const Shape& error);

}  // namespace fastlingam
