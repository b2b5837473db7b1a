#include "fastlingam/models/equations.hpp"

#include <utility>

namespace fastlingam {

OrderedSample order_sample(const Sample& sample, Index variables, const Indices& order,
                           Context& context) {
  Indices columns(sample.cols() - variables);
  std::iota(columns.begin(), columns.end(), variables);
  columns.insert(columns.end(), order.begin(), order.end());
  OrderedFactor factor = factor_columns(sample, columns, context);
  return {sample, std::move(columns), sample.cols() - variables, std::move(factor)};
}

Parents choose_parents(const OrderedSample& ordered, const Knowledge& knowledge,
                       const PruneOptions& pruning, Context& context) {
  const Indices& columns = ordered.columns;
  const Index places = length(columns);
  Parents allowed(places);
  for (Index place = ordered.given; place < places; ++place) {
    allowed[place].reserve(place);
    for (Index earlier = 0; earlier < place; ++earlier) {
      if (earlier < ordered.given || !knowledge.forbids_edge(columns[place], columns[earlier])) {
        allowed[place].push_back(earlier);
      }
    }
  }
  Parents parents = prune(ordered, allowed, pruning, context);
  if (knowledge.edges.size() == 0) return parents;
  for (Index place = ordered.given; place < places; ++place) {
    Indices& kept = parents[place];
    for (Index earlier = ordered.given; earlier < place; ++earlier) {
      if (!knowledge.requires_edge(columns[place], columns[earlier])) continue;
      const auto position = std::lower_bound(kept.begin(), kept.end(), earlier);
      if (position == kept.end() || *position != earlier) kept.insert(position, earlier);
    }
  }
  return parents;
}

SparseEquations fit_equations(OrderedSample ordered, const Parents& parents, Context& context) {
  const Sample& sample = ordered.sample;
  const Index variables = sample.cols() - ordered.given;
  const Index places = length(ordered.columns);
  SparseEquations result;
  std::vector<SparseGraph::Row> rows(variables);
  result.intercept = sample.mean.head(variables);
  result.noise_variance = sample.scale.head(variables).cwiseAbs2();
  context.parallel_for(places - ordered.given, regression_cost(places) / 2, [&](Index k) {
    const Index place = ordered.given + k;
    if (parents[place].empty()) return;
    const Regression fit = regress(ordered.factor, place, parents[place], context);
    const Index effect = ordered.columns[place];
    for (Index p = 0; p < fit.weights.size(); ++p) {
      const Index cause = ordered.columns[parents[place][p]];
      const double weight = fit.weights[p] * sample.scale[effect] / sample.scale[cause];
      if (weight != 0) rows[effect].emplace_back(cause, weight);
      result.intercept[effect] -= weight * sample.mean[cause];
    }
    result.noise_variance[effect] *= fit.residual_variance;
  });
  result.graph = {std::move(rows), sample.cols()};
  result.columns = std::move(ordered.columns);
  result.factor = std::move(ordered.factor);
  result.scale = sample.scale;
  return result;
}

SparseEquations estimate_equations(const Sample& sample, Index variables, const Indices& order,
                                   const Knowledge& knowledge, const PruneOptions& pruning,
                                   Context& context) {
  OrderedSample ordered = order_sample(sample, variables, order, context);
  const Parents parents = choose_parents(ordered, knowledge, pruning, context);
  return fit_equations(std::move(ordered), parents, context);
}

}  // namespace fastlingam
