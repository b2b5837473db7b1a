#pragma once

#include "fastlingam/models/direct.hpp"

namespace fastlingam {

struct PanelOptions {
  Index times = 2;
  Index lags = 1;
  /// As in DirectOptions.
  bool kernel = false;
};

/// Longitudinal LiNGAM (Kadowaki, Shimizu and Washio 2013). The table has a row for each unit, and
/// column t m + j is variable j at time t. So has the graph, in which the first `lags` times have
/// no causes. Only the edges within a time are pruned.
SparseFit fit_panel(const Table& table, const PanelOptions& options, const Settings& settings,
                    Context& context);

}  // namespace fastlingam
