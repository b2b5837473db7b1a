#pragma once

#include <cstdint>

#include "fastlingam/stats/wald.hpp"

namespace fastlingam {

/// Each weight's mean and standard deviation over resamples of the rows, with the order kept
/// (Shimizu et al. 2006, section 6.3).
std::vector<Estimates> resampled_estimates(const OrderedSample& ordered, const Parents& parents,
                                           std::uint64_t seed, Context& context);

}  // namespace fastlingam
