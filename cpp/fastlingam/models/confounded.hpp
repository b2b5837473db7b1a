#pragma once

#include "fastlingam/models/search.hpp"

namespace fastlingam {

/// The likelihood search over edges and confounded pairs. It starts from the graph of draft_search,
/// and has no factor, since a regression on all earlier variables is biased by hidden causes.
std::unique_ptr<Draft> draft_confounded(const Prepared& prepared, const SearchOptions& options,
                                        const Settings& settings, Context& context);

}  // namespace fastlingam
