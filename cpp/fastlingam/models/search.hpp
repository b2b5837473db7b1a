#pragma once

#include "fastlingam/models/fit.hpp"

namespace fastlingam {

struct SearchOptions {
  /// Also work out what reversing each edge would cost.
  bool reversal_costs = true;
};

/// The likelihood search, from DirectLiNGAM's order. With stepwise pruning the edges are the
/// search's own; any other pruning is applied to its order.
SparseFit fit_search(const Table& table, const SearchOptions& options, const Settings& settings,
                     Context& context);

}  // namespace fastlingam
