// The bulk of a column, and the values that stand apart from it.
#pragma once

#include "fastlingam/linalg/columns.hpp"
#include "fastlingam/linalg/sorting.hpp"

namespace fastlingam {

/// A mean and a standard deviation, had the values been Gaussian, that outliers hardly move.
struct LocationScale {
  double centre = 0;
  double spread = 0;
};

/// `values` is a padded column.
LocationScale location_scale_of(const double* values, Index rows);

/// Slower, but it bears far more outliers, and its spread is never 0.
LocationScale median_location_scale(const std::vector<double>& increasing);

/// A residual beyond this many spreads is large.
inline constexpr float kLargeScore = 4;
/// A value beyond this many of its column's is wild.
inline constexpr double kWildSpreads = 8;
inline constexpr Index kMaxCoarseValues = 10;

/// Whether it has so few values, or so large a point mass, that a far value is nothing odd.
bool is_coarse(const double* values, Index rows);

}  // namespace fastlingam
