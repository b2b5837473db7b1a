#include "fastlingam/models/hidden_causes.hpp"

#include <utility>

#include "fastlingam/models/direct.hpp"

namespace fastlingam {
namespace {

Samples testable_samples(const std::vector<Table>& tables, Context& context) {
  for (const Table& table : tables) {
    if (table.rows < std::max(Index{6}, table.cols + 1)) {
      throw std::invalid_argument("the tests need at least 6 rows, and more rows than columns");
    }
  }
  return checked_samples(tables, true, context);
}

/// Always the variable with the fewest ancestors left.
Indices order_of(const std::vector<Indices>& ancestors) {
  const Index size = length(ancestors);
  Indices waiting(size);
  for (Index v = 0; v < size; ++v) waiting[v] = length(ancestors[v]);
  Indices order;
  while (length(order) < size) {
    const Index next =
        order.emplace_back(std::min_element(waiting.begin(), waiting.end()) - waiting.begin());
    waiting[next] = 2 * size;
    for (Index v = 0; v < size; ++v) waiting[v] -= contains(ancestors[v], next) ? 1 : 0;
  }
  return order;
}

}  // namespace

SparseFit fit_rcd(const std::vector<Table>& tables, const RcdOptions& options, Context& context) {
  const Samples samples = testable_samples(tables, context);
  SparseFit fit;
  fit.ancestors = rcd_ancestors(samples, options, context);
  fit.order = order_of(fit.ancestors);
  const RcdGraph graph = rcd_graph(samples, fit.ancestors, options.correlation_level, context);
  for (const Sample& sample : samples) {
    fit.groups.push_back(fit_families(sample, graph.parents, false, context));
    fit.groups.back().graph.confounded = graph.confounded;
  }
  return fit;
}

SparseFit fit_parce(const Table& table, const ParceOptions& options, const Settings& settings,
                    Context& context) {
  settings.knowledge.require_size(table.cols);
  const Samples samples = testable_samples({table}, context);
  const Indices sinks = parce_sinks(samples[0], options, settings.knowledge, context);
  const Indices known = sorted(sinks);
  SparseFit fit;
  for (Index v = 0; v < table.cols; ++v) {
    if (!contains(known, v)) fit.order.push_back(v);
  }
  const Index unordered = length(fit.order);
  // What chance set comes first, and is confounded with nothing.
  const auto is_random = [&](Index v) { return contains(settings.knowledge.randomized, v); };
  const Index roots =
      std::stable_partition(fit.order.begin(), fit.order.end(), is_random) - fit.order.begin();
  fit.order.insert(fit.order.end(), sinks.begin(), sinks.end());

  PruneOptions pruning = settings.pruning;
  pruning.for_tests = false;
  const OrderedSample ordered =
      order_sample(samples[0], table.cols, fit.order, settings.knowledge, pruning, context);
  const Parents by_position = choose_parents(ordered, settings.knowledge, pruning, context);
  std::vector<Indices> parents(table.cols);
  for (Index position = roots; position < table.cols; ++position) {
    Indices& own = parents[fit.order[position]];
    for (const Index earlier : by_position[position]) {
      if (position >= unordered || earlier < roots) own.push_back(fit.order[earlier]);
    }
    own = sorted(std::move(own));
  }
  SparseGraph& graph =
      fit.groups.emplace_back(fit_families(samples[0], parents, false, context)).graph;
  for (Index i = roots; i < unordered; ++i) {
    for (Index j = i + 1; j < unordered; ++j)
      graph.confounded.emplace_back(fit.order[i], fit.order[j]);
  }
  return fit;
}

}  // namespace fastlingam
