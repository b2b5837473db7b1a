// Fitting and repairing in turn: a graph shows what is wrong with a table, and the repaired table
// gives a better graph.
#pragma once

#include "fastlingam/models/search.hpp"

namespace fastlingam {

/// Starts a fit. For a series, `scales` is empty or as in Imputed.
using Drafter =
    std::function<std::unique_ptr<Draft>(const std::vector<Table>&, const Vector& scales)>;

/// The tables are groups, or the runs of one series. If they show no sign of dirt, this is one fit.
SparseFit fit_repairing(const std::vector<Table>& tables, bool is_series,
                        const SearchOptions& options, const Drafter& drafter, Context& context);

}  // namespace fastlingam
