// Wald tests of regression weights, with the order taken as given.
#pragma once

#include "fastlingam/regression/ordered_sample.hpp"
#include "fastlingam/stats/correction.hpp"

namespace fastlingam {

std::vector<Estimates> regression_estimates(const OrderedFactor& factor, const Parents& parents,
                                            Context& context);

/// Weights and their standard errors, with effects in rows. NaN stands for a pair with no test.
struct EstimateMatrices {
  Matrix weights;
  Matrix errors;
};

/// The regression of each position from `exogenous` on, on all earlier ones that are allowed, in
/// the units of `scale`. The two matrices are as in OrderedSample.
EstimateMatrices full_estimates(const OrderedFactor& factor, Index exogenous, const Vector& scale,
                                const Mask& forbidden, const Matrix& inflation, Context& context);

/// The p-value of a squared z-score.
double wald_p_value(double statistic);

/// The p-values of squared z-scores, adjusted for their number. NaN stands for no test, and stays.
Matrix wald_p_values(const Matrix& statistics, Correction correction);

}  // namespace fastlingam
