#pragma once

#include "fastlingam/search/parent_selector.hpp"

namespace fastlingam {

/// By column, the candidates that the graph shows to be missing:
///
/// - those whose residuals still correlate with its own, where either is `changed`;
/// - its parents' parents and children, since a wrong parent is often a stand-in for one of those;
/// - those that it would need if one of its edges were reversed.
std::vector<CandidateList> missing_candidates(const Ordering& ordering, const Indices& changed,
                                              const ParentSelector& selector, Context& context);

}  // namespace fastlingam
