// Time series, with the likelihood search for their instantaneous effects.
#pragma once

#include "fastlingam/models/search.hpp"
#include "fastlingam/models/var.hpp"

namespace fastlingam {

/// Whether so many rows with a past are too few for a plain autoregression on all past values.
inline bool is_wide_series(Index rows, Index variables, Index lags) {
  return rows <= variables * (lags + 1);
}

/// The series may have too few rows for a plain autoregression on all their past values. Then one
/// search chooses each variable's parents among the present and the past, and a criterion of any
/// kind drops the last lags that have no clear edge. The plain autoregression follows from the
/// graph, so its weights are left empty.
std::unique_ptr<Draft> draft_var_search(const Prepared& prepared, const VarOptions& options,
                                        const SearchOptions& search, const Settings& settings,
                                        Context& context);

}  // namespace fastlingam
