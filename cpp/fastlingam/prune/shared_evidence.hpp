#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// Which of the parents that the groups share each one keeps. An edge is likelier in one group the
/// more of the others have it, as under a uniform prior on the share of groups that do. Both lists
/// are of columns in increasing order.
std::vector<Indices> parents_by_group(const Samples& samples, Index target, const Indices& shared,
                                      const Indices& required);

}  // namespace fastlingam
