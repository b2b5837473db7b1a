#include "fastlingam/models/known.hpp"

#include "fastlingam/graph/total_effects.hpp"
#include "fastlingam/models/search.hpp"

namespace fastlingam {

SparseFit fit_known(const Table& table, const Settings& settings, Context& context) {
  settings.knowledge.require_size(table.cols);
  std::vector<SparseGraph::Row> rows(table.cols);
  std::vector<Indices> parents(table.cols);
  for (const Claim& claim : settings.knowledge.listed_edges) {
    if (claim.value != 1) continue;
    rows.at(claim.effect).emplace_back(claim.cause, 1);
    parents[claim.effect].push_back(claim.cause);
  }
  SparseFit fit;
  fit.order = topological_order({std::move(rows), table.cols});
  if (is_wide(table.rows, table.cols, Pruning::kStepwise)) {
    fit.groups.push_back(
        fit_families(standardize_columns(table, context), parents, false, context));
    return fit;
  }
  PruneOptions pruning = settings.pruning;
  pruning.method = Pruning::kNone;
  fit.groups.push_back(estimate_equations(standardize(table, context), table.cols, fit.order,
                                          settings.knowledge, pruning, context));
  return fit;
}

}  // namespace fastlingam
