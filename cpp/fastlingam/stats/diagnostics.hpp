// Checks of LiNGAM's assumptions. Each holds its false alarms near 1% of clean tables.
#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// The variables that fail each check.
struct Diagnosis {
  Indices few_values;
  Indices outliers;
  /// With too few rows the noises are not checked, and the lists below are empty.
  bool has_enough_rows = true;
  Indices autocorrelated;
  /// The Gaussian law explains these noises as well as the mixture of all laws does.
  Indices gaussian;
  std::vector<std::pair<Index, Index>> dependent;
  /// Each is a variable, and then the columns that give it exactly in nearly all rows.
  std::vector<Indices> identities;
  /// Whether a column sorts the rows into a few blocks, within which `autocorrelated` is judged.
  bool is_sorted = false;
};

/// The table has the graph's columns. `order` may be only the start of one. Repairs blur ties and
/// rounding, so those are judged on the table as it was.
Diagnosis diagnose(const Table& table, const Table& unrepaired, const SparseGraph& graph,
                   const Indices& order, Context& context);

}  // namespace fastlingam
