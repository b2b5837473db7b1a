// The published methods that allow hidden common causes. Their fits have no factor.
#pragma once

#include "fastlingam/ancestry/parce.hpp"
#include "fastlingam/ancestry/rcd.hpp"
#include "fastlingam/models/fit.hpp"

namespace fastlingam {

/// Several tables are groups with one graph. That can have a cycle, which the order then breaks.
SparseFit fit_rcd(const std::vector<Table>& tables, const RcdOptions& options, Context& context);

/// The variables that it cannot order come first, with every pair of them confounded.
SparseFit fit_parce(const Table& table, const ParceOptions& options, const Settings& settings,
                    Context& context);

}  // namespace fastlingam
