// What a row's residuals say of its factors. Each residual is the loadings times independent
// standard Gaussian factors, plus a noise of its own.
#pragma once

#include "fastlingam/stats/noise_density.hpp"

namespace fastlingam {

/// The law of the factors if the noises were Gaussian too (Rubin and Thayer 1982).
struct FactorPosterior {
  /// The loadings have a row for each residual. A noise of variance 0 counts as unseen.
  FactorPosterior(const Matrix& loadings, const Vector& variances, Context& context);

  /// The mean is the residuals times these.
  Matrix weights;
  /// Upper triangular. Times its transpose, it is the covariance.
  Matrix root;
};

/// Each row's expected factors, or if `drawn` a draw that follows from the row's values alone. NaN
/// stands for a residual that is unknown.
Matrix infer_factors(const Table& residuals, const Matrix& loadings, const Vector& variances,
                     bool drawn, Context& context);

/// The log-density of each row of residuals, with the factors integrated out by importance sampling
/// at fixed points. It is exact for Gaussian noises, and otherwise tends to be a little low.
Vector marginal_log_densities(const NoiseDensities& densities, const Table& residuals,
                              const Matrix& loadings, const Vector& variances, Context& context);

}  // namespace fastlingam
