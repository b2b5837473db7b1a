#pragma once

#include "fastlingam/confounding/district_costs.hpp"
#include "fastlingam/graph/knowledge.hpp"

namespace fastlingam {

/// What every move of the search goes by.
struct Rules {
  const DistrictCosts& costs;
  const Knowledge& knowledge;
  double penalty = 0;
  /// What a bidirected edge costs beyond a directed one.
  double extra_penalty = 0;
  /// By variable: the others whose noises correlate with its own.
  std::vector<Indices> candidates = {};
};

/// Chooses a variable's parents and siblings by stepwise selection, among the variables near it.
/// Its relations to the `frozen` ones stay as they are.
void reselect(Variant& graph, Index variable, const Indices& frozen, const Rules& rules);

}  // namespace fastlingam
