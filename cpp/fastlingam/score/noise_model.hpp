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

  /// `values` is a padded column. It may have fewer rows than the model was made for.
  double negative_log_likelihood(const double* values, Index count) const;
  double negative_log_likelihood(const double* values) const {
    return negative_log_likelihood(values, rows_);
  }

 private:
  static constexpr int kWidths = 3;

  Index rows_;
  /// Each kernel estimate's weights by bin.
  std::array<Vector, kWidths> bells_;
};

/// The entropy of a Gaussian with variance 1.
inline constexpr double kGaussianEntropy = 1.4189385332046727;

}  // namespace fastlingam
