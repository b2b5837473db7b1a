#include "fastlingam/models/renumbering.hpp"

#include <tuple>
#include <utility>

#include "fastlingam/linalg/triangular.hpp"

namespace fastlingam {

Indices Renumbering::operator()(Indices columns) const {
  for (Index& column : columns) column = (*this)(column);
  return columns;
}

/// Entry j goes to the place of the new j.
template <class Items>
void Renumbering::move_entries(Items& items) const {
  const Items before = items;
  for (Index j = 0; j < length(items); ++j) items[(*this)(j)] = before[j];
}

void Renumbering::apply(Model& model) const {
  apply(model.settings.knowledge);
  if (auto* search = std::get_if<SearchOptions>(&model.method)) move_entries(search->kinds);
}

void Renumbering::apply(Knowledge& knowledge) const {
  move_columns(knowledge.paths, true);
  move_columns(knowledge.edges, true);
  move_entries(knowledge.tiers);
  knowledge.randomized = sorted((*this)(std::move(knowledge.randomized)));
  for (auto* claims : {&knowledge.listed_paths, &knowledge.listed_edges, &knowledge.lagged_edges}) {
    for (Claim& claim : *claims) claim = {(*this)(claim.effect), (*this)(claim.cause), claim.value};
    std::sort(claims->begin(), claims->end(), [](const Claim& a, const Claim& b) {
      return std::pair(a.effect, a.cause) < std::pair(b.effect, b.cause);
    });
  }
}

/// `by_edge` is empty, or has an entry for each edge.
SparseGraph Renumbering::graph(const SparseGraph& old, const std::vector<double>& by_edge) const {
  std::vector<SparseGraph::Row> rows(old.variables());
  for (Index v = 0; v < old.variables() && !by_edge.empty(); ++v) {
    for (Index k = old.starts[v]; k < old.starts[v + 1]; ++k) {
      rows[(*this)(v)].emplace_back((*this)(old.causes[k]), by_edge[k]);
    }
  }
  SparseGraph result(std::move(rows), old.columns);
  for (const auto& [a, b] : old.confounded) {
    result.confounded.emplace_back(std::minmax((*this)(a), (*this)(b)));
  }
  std::sort(result.confounded.begin(), result.confounded.end());
  return result;
}

void Renumbering::apply(SparseEquations& equations, Context& context) const {
  equations.standard_errors = graph(equations.graph, equations.standard_errors).weights;
  equations.shares = graph(equations.graph, equations.shares).weights;
  equations.graph = graph(equations.graph, equations.graph.weights);
  for (Vector* own : {&equations.intercept, &equations.noise_variance, &equations.scale}) {
    move_entries(*own);
  }
  for (Curve& curve : equations.shapes.curves) {
    curve.cause = (*this)(curve.cause);
    curve.effect = (*this)(curve.effect);
  }
  for (Levels& levels : equations.shapes.levels) levels.variable = (*this)(levels.variable);
  equations.exact = sorted((*this)(std::move(equations.exact)));
  for (Matrix* own : {&equations.covariate_weights, &equations.factor_loadings}) {
    own->transposeInPlace();
    move_columns(*own, false);
    own->transposeInPlace();
  }
  equations.columns = (*this)(std::move(equations.columns));

  // The factor has the past values first, in increasing order.
  Indices& columns = equations.columns;
  const Index past = length(columns) - equations.graph.variables();
  if (past <= 0) return;
  Indices positions = first_indices(length(columns));
  std::sort(positions.begin(), positions.begin() + past,
            [&](Index a, Index b) { return columns[a] < columns[b]; });
  std::sort(columns.begin(), columns.begin() + past);
  const auto reorder = [&](auto& matrix) {
    if (matrix.size() > 0) matrix = matrix(positions, positions).eval();
  };
  reorder(equations.factor.correlation);
  reorder(equations.forbidden);
  reorder(equations.inflation);
  Matrix& upper = equations.factor.upper;
  upper = qr_factor(upper(Eigen::indexing::all, positions), context);
}

void Renumbering::apply(SparseFit& fit, Context& context) const {
  fit.order = (*this)(std::move(fit.order));
  for (SparseEquations& equations : fit.groups) apply(equations, context);
  if (fit.search) {
    SparseGraph& costs = fit.search->reversal_costs;
    costs = graph(costs, costs.weights);
  }
  if (fit.var) {
    move_columns(fit.var->weights, true);
    move_columns(fit.var->residuals, false);
    move_entries(fit.var->intercept);
    move_entries(fit.var->whiteness);
  }
  for (Repair& repair : fit.repairs) {
    for (Cell& cell : repair.cells) cell.column = (*this)(cell.column);
    for (auto& [a, b] : repair.unseen_pairs)
      std::tie(a, b) = std::pair<Index, Index>(std::minmax((*this)(a), (*this)(b)));
    std::sort(repair.unseen_pairs.begin(), repair.unseen_pairs.end());
  }
}

}  // namespace fastlingam
