#include "fastlingam/models/search.hpp"

#include <utility>

#include "fastlingam/direct/direct_search.hpp"
#include "fastlingam/search/likelihood_search.hpp"

namespace fastlingam {
namespace {

Parents parents_by_place(const LikelihoodSearch& search) {
  const Indices& order = search.order();
  Indices place_of(order.size());
  for (Index place = 0; place < length(order); ++place) place_of[order[place]] = place;
  Parents parents(order.size());
  for (Index place = 0; place < length(order); ++place) {
    for (const Index parent : search.parents(order[place]))
      parents[place].push_back(place_of[parent]);
    std::sort(parents[place].begin(), parents[place].end());
  }
  return parents;
}

SparseGraph reversal_costs(LikelihoodSearch& search, const Parents& parents) {
  const Indices& order = search.order();
  std::vector<Edge> edges;
  for (Index place = 0; place < length(order); ++place) {
    for (const Index parent : parents[place]) edges.push_back({order[parent], order[place]});
  }
  const std::vector<double> costs = search.reversal_costs(edges);
  std::vector<SparseGraph::Row> rows(order.size());
  for (Index k = 0; k < length(edges); ++k) {
    rows[edges[k].effect].emplace_back(edges[k].cause, costs[k]);
  }
  return {std::move(rows), length(order)};
}

}  // namespace

SparseFit fit_search(const Table& table, const SearchOptions& options, const Settings& settings,
                     Context& context) {
  const Knowledge& knowledge = settings.knowledge;
  knowledge.require_size(table.cols);
  std::vector<Sample> samples;
  const Sample& sample = samples.emplace_back(standardize(table, context));
  require_independent_columns(sample, context);

  LikelihoodSearch search(sample, knowledge, context);
  search.run(direct_order(samples, likelihood_measure, knowledge, table.cols, context));

  SparseFit fit;
  fit.order = search.order();
  OrderedSample ordered = order_sample(sample, table.cols, fit.order, context);
  const Parents parents = settings.pruning.method == Pruning::kStepwise
                              ? parents_by_place(search)
                              : choose_parents(ordered, knowledge, settings.pruning, context);
  fit.groups.push_back(fit_equations(std::move(ordered), parents, context));
  fit.search = {search.score(), search.price(),
                options.reversal_costs ? reversal_costs(search, parents) : SparseGraph()};
  return fit;
}

}  // namespace fastlingam
