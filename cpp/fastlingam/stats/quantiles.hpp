// Quantiles over the draws of a bootstrap, by Weibull's rule, which keeps its level with few draws.
#pragma once

#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// Entry (l, k) is the quantile at levels[l] of the values whose key is wanted[k]. A key with fewer
/// than `draws` values is filled up with zeros.
Matrix keyed_quantiles(const Indices& keys, const std::vector<double>& values,
                       const Indices& wanted, const std::vector<double>& levels, Index draws,
                       Context& context);

}  // namespace fastlingam
