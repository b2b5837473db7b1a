// How much of its effect's variance an edge explains.
#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// Drops the parent with the least share while that is under `min_share`, unless it is required. A
/// share is the fall in R² when that parent alone is left out. Returns those of the parents that
/// stay. Both lists are of columns in increasing order.
///
/// A curve, uneven noise or an error of measurement recruits parents that only patch it. No test
/// can tell them from causes, given rows enough, but they explain next to nothing.
std::vector<double> drop_minor_parents(const Sample& sample, Index target, Indices& parents,
                                       const Indices& required, double min_share);

}  // namespace fastlingam
