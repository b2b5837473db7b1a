// The search's only work on all pairs of columns. It is in single precision, a block at a time.
#pragma once

#include "fastlingam/search/parent_selector.hpp"

namespace fastlingam {

/// For each column, the others whose residuals correlate most with its own. There are at most as
/// many as the candidate sets' quota, none weaker than `least`, and none that it cannot be joined
/// to or already has as a candidate. Only pairs with one of the `targets` count.
///
/// If the graph is right these are all accidents. With no families they are plain correlations.
std::vector<CandidateList> scan_residuals(const Ordering& ordering, const Indices& targets,
                                          double least, const ParentSelector& selector,
                                          Context& context);

}  // namespace fastlingam
