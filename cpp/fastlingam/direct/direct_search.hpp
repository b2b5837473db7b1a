#pragma once

#include "fastlingam/direct/pooled_measure.hpp"
#include "fastlingam/graph/knowledge.hpp"

namespace fastlingam {

/// DirectLiNGAM's order (Shimizu et al. 2011), shared by all the samples: take the variable that
/// looks most like a root, regress it out of the others, and repeat until `count` are ordered.
Indices direct_order(const std::vector<Sample>& samples, MeasureFactory measure,
                     const Knowledge& knowledge, Index count, Context& context);

}  // namespace fastlingam
