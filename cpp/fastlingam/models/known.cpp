#include "fastlingam/models/known.hpp"

#include "fastlingam/graph/total_effects.hpp"
#include "fastlingam/models/search.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

/// As least_squares, but the causes may give the target exactly. Its noise is then rounding.
Equation perhaps_exact(const Sample& sample, Index target, const Indices& causes,
                       Context& context) {
  try {
    return least_squares(sample, target, causes, context);
  } catch (const DataError& error) {
    if (error.columns.at(0) != target) throw;
  }
  Matrix upper = cholesky_from_data(sample, joined<Index>({causes, {target}}), context);
  double& deviation = upper(length(causes), length(causes));
  deviation = std::max(deviation, sample.resolution[target]);
  const Estimates found = last_estimates(upper, sample.rows(), context);
  return {{found.weights, square(deviation)}, found.errors};
}

}  // namespace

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
  const auto by_families = [&] {
    const Sample sample = standardize_columns(table, context);
    const auto own = [&](Index v) { return perhaps_exact(sample, v, parents[v], context); };
    return fit_families(sample, parents, own, false, context);
  };
  if (is_wide(table.rows, table.cols, Pruning::kStepwise)) {
    fit.groups.push_back(by_families());
    return fit;
  }
  PruneOptions pruning = settings.pruning;
  pruning.method = Pruning::kNone;
  try {
    fit.groups.push_back(estimate_equations(standardize(table, context), table.cols, fit.order,
                                            settings.knowledge, pruning, context));
  } catch (const DataError& error) {
    // The whole table has no factor then, but the graph may be right to say that one is a formula.
    const auto is_formula = [&](Index v) {
      return all_in(error.columns, [&](Index j) { return j == v || contains(parents[v], j); });
    };
    if (error.columns.size() < 2 || !any_in(error.columns, is_formula)) throw;
    fit.groups.push_back(by_families());
  }
  return fit;
}

}  // namespace fastlingam
