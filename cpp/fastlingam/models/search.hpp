#pragma once

#include "fastlingam/models/draft.hpp"
#include "fastlingam/regression/blocks.hpp"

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
  /// This many of the table's last columns are no variables. Every equation may use them at no
  /// penalty. They go with no `given` columns, no hidden causes and no time series.
  Index covariates = 0;
  /// The number of hidden factors, with the same limits. By default a test decides, if there are
  /// 100 variables or more.
  std::optional<Index> factors = std::nullopt;
  /// An edge bends, and the size of a noise follows its parents, where the data pay for that. It
  /// takes one plain table and stepwise pruning, with no covariates and no factors.
  bool curves = false;
  /// Empty, or by variable. A discrete one has the limits of curves, and must have no missing cell.
  /// Nothing is then repaired.
  std::vector<Kind> kinds = {};

  bool has_discrete() const {
    return any_in(kinds, [](Kind kind) { return kind != Kind::kContinuous; });
  }
  bool uses_blocks() const { return curves || has_discrete(); }
};

/// Fewer rows than this can show no edge among more columns.
inline constexpr Index kMinRowsWhenWide = 5;

/// Whether the search does without the matrix of all correlations, because the table has too few
/// rows for it to be of full rank, or too many columns for it to be cheap. The fit then has no
/// factor.
bool is_wide(Index rows, Index columns, Pruning pruning);

/// What a search makes of columns that follow from others.
enum class Dependence : char {
  /// It throws DataError, as far as the table's shape lets it tell.
  kRefused,
  /// It takes the table for wide, and lists the equations that are exact.
  kListed,
  /// Nor does it mind constants and copies.
  kIgnored
};

/// The likelihood search, on prepared tables. Several are groups, with one order. With stepwise
/// pruning the edges are the search's own; any other pruning is applied to its order, and needs
/// more rows than columns.
std::unique_ptr<Draft> draft_search(const Prepared& prepared, const SearchOptions& options,
                                    const Settings& settings, Context& context,
                                    Dependence dependence = Dependence::kRefused);

/// The group with each row as often as its resample has it, adjusted for its last `covariates`.
Sample repeated_sample(const Prepared& prepared, Index group, Index covariates, Context& context);

}  // namespace fastlingam
