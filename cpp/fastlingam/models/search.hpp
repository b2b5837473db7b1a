#pragma once

#include "fastlingam/models/draft.hpp"

namespace fastlingam {

struct SearchOptions {
  /// Also work out what reversing each edge would cost.
  bool reversal_costs = true;
  /// This many of the table's last columns have no equation, and precede all others.
  Index given = 0;
  /// Repair bad cells, bad rows and a shared scale, and test edges again where the model fails.
  Robust robust = Robust::kAuto;
  /// Take NaN for a missing cell, and fill it.
  bool impute = false;
  /// Look for hidden common causes too. It takes one table, and no time series.
  bool confounded = false;
};

/// Fewer rows than this can show no edge among more columns.
inline constexpr Index kMinRowsWhenWide = 5;

/// Whether the search does without the matrix of all correlations, because the table has too few
/// rows for it to be of full rank, or too many columns for it to be cheap. The fit then has no
/// factor.
bool is_wide(Index rows, Index columns, Pruning pruning);

/// The likelihood search, on tables as they are. Several are groups, with one order. With stepwise
/// pruning the edges are the search's own; any other pruning is applied to its order, and needs
/// more rows than columns.
///
/// A repeated row is no new evidence for an edge. So if a table picks its rows, the graph is chosen
/// from the distinct ones, and only the weights are fitted to them all.
std::unique_ptr<Draft> draft_search(const std::vector<Table>& tables, const SearchOptions& options,
                                    const Settings& settings, Context& context);

}  // namespace fastlingam
