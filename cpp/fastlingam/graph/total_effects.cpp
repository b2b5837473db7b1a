#include "fastlingam/graph/total_effects.hpp"

#include <stdexcept>

namespace fastlingam {

Indices topological_order(const SparseGraph& graph) {
  const Index size = graph.variables();
  std::vector<Indices> effects(size);
  Indices waiting(size, 0);
  Indices order;
  for (Index i = 0; i < size; ++i) {
    for (Index k = graph.starts[i]; k < graph.starts[i + 1] && graph.causes[k] < size; ++k) {
      effects[graph.causes[k]].push_back(i);
      ++waiting[i];
    }
    if (waiting[i] == 0) order.push_back(i);
  }
  for (Index done = 0; done < length(order); ++done) {
    for (const Index effect : effects[order[done]]) {
      if (--waiting[effect] == 0) order.push_back(effect);
    }
  }
  if (length(order) < size) throw std::invalid_argument("the graph has a cycle");
  return order;
}

Vector effects_of(const SparseGraph& graph, Index cause) {
  Vector totals = Vector::Zero(graph.variables());
  for (const Index i : topological_order(graph)) {
    for (Index k = graph.starts[i]; k < graph.starts[i + 1]; ++k) {
      const Index parent = graph.causes[k];
      if (parent == cause) {
        totals[i] += graph.weights[k];
      } else if (parent < graph.variables()) {
        totals[i] += graph.weights[k] * totals[parent];
      }
    }
  }
  return totals;
}

SparseGraph total_effects(const SparseGraph& graph, Context& context) {
  std::vector<SparseGraph::Row> rows(graph.variables());
  std::vector<double> sums(graph.columns, 0.0);
  Indices reached;
  const auto add = [&](Index cause, double amount) {
    if (sums[cause] == 0) reached.push_back(cause);
    sums[cause] += amount;
  };
  for (const Index i : topological_order(graph)) {
    const Index end = graph.starts[i + 1];
    for (Index k = graph.starts[i]; k < end; ++k) add(graph.causes[k], graph.weights[k]);
    for (Index k = graph.starts[i]; k < end && graph.causes[k] < graph.variables(); ++k) {
      for (const auto& [cause, total] : rows[graph.causes[k]]) add(cause, graph.weights[k] * total);
    }
    for (const Index cause : reached) {
      if (sums[cause] != 0) rows[i].emplace_back(cause, std::exchange(sums[cause], 0));
    }
    if (length(reached) > 100) context.poll();
    reached.clear();
  }
  return {std::move(rows), graph.columns};
}

}  // namespace fastlingam
