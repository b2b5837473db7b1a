#pragma once

#include "fastlingam/models/search.hpp"
#include "fastlingam/models/var.hpp"

namespace fastlingam {

/// Whether the series have too few rows for a plain autoregression on all their past values.
bool is_wide(const std::vector<Table>& series, Index lags);

/// For such series: one search chooses each variable's parents among the present and the past. A
/// criterion of any kind drops the last lags that have no clear edge. The plain autoregression
/// follows from the graph, so its weights are left empty.
SparseFit fit_wide_var(const std::vector<Table>& series, const VarOptions& options,
                       SearchOptions search, const Settings& settings, Context& context);

}  // namespace fastlingam
