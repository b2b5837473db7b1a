#pragma once

#include "fastlingam/models/draft.hpp"

namespace fastlingam {

struct SearchOptions {
  /// Also work out what reversing each edge would cost.
  bool reversal_costs = true;
  /// This many of the table's last columns have no equation, and precede all others.
  Index given = 0;
  /// Whether to weigh the copula, contaminated and shared-scale models against the linear one.
  Robust robust = Robust::kAuto;
  /// Take NaN for a missing cell, and fill it.
  bool impute = false;
  /// Look for hidden common causes too. It takes one table, and no time series.
  bool confounded = false;
  /// The least share of its effect's variance that an edge must explain. By default it is 0.02
  /// where the model fails, and else 0.
  std::optional<double> min_share = std::nullopt;
};

/// Fewer rows than this can show no edge among more columns.
inline constexpr Index kMinRowsWhenWide = 5;

/// Whether the search does without the matrix of all correlations, because the table has too few
/// rows for it to be of full rank, or too many columns for it to be cheap. The fit then has no
/// factor.
bool is_wide(Index rows, Index columns, Pruning pruning);

/// The likelihood search, on prepared tables. Several are groups, with one order. With stepwise
/// pruning the edges are the search's own; any other pruning is applied to its order, and needs
/// more rows than columns.
std::unique_ptr<Draft> draft_search(const Prepared& prepared, const SearchOptions& options,
                                    const Settings& settings, Context& context);

/// The group with each row as often as its resample has it.
Sample repeated_sample(const Prepared& prepared, Index group, Context& context);

}  // namespace fastlingam
