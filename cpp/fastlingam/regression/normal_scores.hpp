// Values replaced by the Gaussian quantiles of their ranks.
#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// Writes them, centred, to column j. The values are standardised, and may be that column.
void store_normal_scores(const double* values, Columns<double>& scores, Index j);

/// Without their correlations.
Sample normal_scores(const Sample& sample, Context& context);

}  // namespace fastlingam
