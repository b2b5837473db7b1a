// The entropy of a residual whose law is unknown.
#pragma once

#include <array>

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// The negative log-likelihood of centred values, averaged over many candidate laws.
///
/// The candidates are a fixed family of heavy-tailed, flat and skewed densities, which have little
/// to estimate and so do best on few rows, and leave-one-out kernel estimates, which fit any shape.
/// All are read off one histogram, so the time is linear in the rows. The result changes by
/// n log|a| when the values are multiplied by a.
class NoiseModel {
 public:
  explicit NoiseModel(Index rows);

  /// `values` is a padded column. `grain` is the step to which the variable was rounded, or 0.
  /// Finer detail earns nothing.
  double negative_log_likelihood(const double* values, double grain) const;

 private:
  static constexpr int kWidths = 3;

  Index rows_;
  /// Of the kernel estimates, in mean absolute deviations, and each one's weights by bin.
  std::array<double, kWidths> widths_;
  std::array<Vector, kWidths> bells_;
};

/// The typical step between neighbouring values of a column that has many ties, and otherwise 0.
double rounding_grain(const double* column, Index rows);

}  // namespace fastlingam
