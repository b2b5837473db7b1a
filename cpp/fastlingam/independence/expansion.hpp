// The shapes of residuals between weakly correlated columns, by an expansion with a bounded error.
//
// Such a residual is its column plus a small step, so its shape follows from the derivatives at the
// column's own values. These take the exponentials once for all of a column's partners.
#pragma once

#include "fastlingam/independence/entropy.hpp"

namespace fastlingam {

/// Stands for the standardised residual of one column on another.
struct Regression {
  Index column;
  Index regressor;
  double correlation;
};

/// For each regression, the shape of its residual minus that of its column. `screen` holds
/// standardised columns times kScreenScale.
std::vector<Shape> shape_changes(const Columns<float>& screen,
                                 const std::vector<Regression>& regressions, Context& context);

/// The fourth root of a column's mean fourth power.
double fourth_norm(const Columns<float>& screen, Index j);

/// Bounds on the errors of a shape change, given the fourth norms of the two columns.
Shape change_error(double correlation, double column_norm, double regressor_norm);

/// A bound on the error in J(variable + change) - J(variable), where J is the negentropy and
/// `variable` comes from the single-precision kernels.
double expansion_error(const Shape& variable, const Shape& change, const Shape& error);

}  // namespace fastlingam
