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

/// Each column's quantile. A NaN could be any value, so it counts as the furthest in the level's
/// own tail.
Vector weibull_quantiles(const Table& draws, double level, Context& context);

}  // namespace fastlingam
