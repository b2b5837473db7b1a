// Chi-square tests that the edges which a graph omits are really absent. Each omitted edge from an
// earlier position is one degree of freedom.
#pragma once

#include "fastlingam/regression/ordered_sample.hpp"

namespace fastlingam {

/// T2 of Shimizu et al. (2006), section 6.2.2. Each omitted edge gives a column of Z, the product
/// of both ends' residuals on the effect's parents; with t its column sums, T2 = t' (Z'Z)^-1 t.
double moment_fit_statistic(const OrderedSample& ordered, const Parents& parents, Context& context);

/// Bartlett's correction fails once there are not many more rows than columns. But it is linear, so
/// it suits the difference between two graphs.
enum class Calibration : char { kExactMoments, kBartlett };

/// T3: the likelihood ratio against the full graph. `inflation` is as in OrderedSample.
double likelihood_fit_statistic(const OrderedFactor& factor, const Parents& parents,
                                Index exogenous, const Matrix& inflation, Calibration calibration,
                                Context& context);

/// One position's share of T3, given the ratio of its residual variances with and without
/// omissions.
inline double likelihood_fit_term(Index rows, Index parents, Index omitted, double variance_ratio) {
  return (real(rows - 2 - parents) - real(omitted) / 2) * std::log(variance_ratio);
}

/// Whether T2 has enough rows per degree of freedom to keep its level, and is quick. With very
/// many rows its table would be large, and T3 agrees with it.
inline bool moment_fit_is_practical(Index rows, Index degrees) {
  return degrees <= 500 && 20 * degrees <= rows && rows * degrees < 100000000;
}

}  // namespace fastlingam
