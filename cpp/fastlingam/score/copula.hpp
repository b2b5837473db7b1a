// The likelihood for tables on which the linear model fails.
#pragma once

#include "fastlingam/score/local_score.hpp"

namespace fastlingam {

/// A Gaussian likelihood of the samples' normal scores, in which the shapes of the raw residuals
/// only break ties. Weights are still fitted to the raw samples. Both must outlive the scores.
LocalScores copula_scores(const Samples& normal_scores, const Samples& raw, Index variables,
                          Context& context);

}  // namespace fastlingam
