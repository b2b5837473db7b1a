#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// The variables that their causes give to within the rounding of the data, in all but a few rows.
/// Each comes with the columns that matter to it. Such a column was worked out from the others,
/// and has no noise to show a direction by.
std::vector<Indices> near_identities(const Sample& sample, const SparseGraph& graph,
                                     Context& context);

}  // namespace fastlingam
