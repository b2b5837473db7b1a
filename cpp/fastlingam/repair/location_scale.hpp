// The bulk of a column, and the values that stand apart from it.
#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// A mean and a standard deviation, had the values been Gaussian, that outliers hardly move.
struct LocationScale {
  double centre = 0;
  double spread = 0;
};

/// `values` is a padded column.
LocationScale location_scale_of(const double* values, Index rows);

/// Whether it has so few values, or so large a point mass, that a far value is nothing odd.
bool is_coarse(const double* values, Index rows);

/// Whether most columns have tails like Cauchy's. Least squares then leaves so much of each cause
/// in its effect's residual that clean data look dirty.
bool have_wild_tails(const Columns<double>& columns, Context& context);

/// The distance from the centre beyond which values are gross, or infinity. They make up most of
/// the variance, and lie beyond a gap that the column's own tail makes unlikely, however heavy that
/// is. `columns` is the number that are checked.
double gross_distance(const double* values, Index rows, LocationScale typical, Index columns);

}  // namespace fastlingam
