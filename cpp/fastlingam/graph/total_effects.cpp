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

Vector effects_on(const SparseGraph& graph, Index effect) {
  const Index size = graph.variables();
  if (effect < 0 || effect >= size) throw std::invalid_argument("there is no such variable");
  const Indices order = topological_order(graph);
  Vector totals = Vector::Unit(size, effect);
  for (auto i = order.rbegin(); i != order.rend(); ++i) {
    for (Index k = graph.starts[*i]; k < graph.starts[*i + 1] && graph.causes[k] < size; ++k) {
      totals[graph.causes[k]] += graph.weights[k] * totals[*i];
    }
  }
  return totals;
}

std::vector<double> edge_totals(const SparseGraph& graph, Context& context) {
  const Index size = graph.variables();
  if (graph.columns != size) throw std::invalid_argument("the graph has lags");
  const Indices order = topological_order(graph);
  const Indices position = inverse_permutation(order);
  std::vector<double> totals = graph.weights;
  const Index parts = std::min(size, Index{256});
  const double cost = real(size) * real(size + graph.edges()) / 256;
  context.parallel_for(parts, cost, [&](Index part) {
    // By position. Each walk goes back from an effect to its earliest cause, and leaves zeros
    // behind.
    std::vector<double> sums(size, 0.0);
    std::vector<double> found(size);
    for (Index effect = part; effect < size; effect += parts) {
      const Index begin = graph.starts[effect];
      const Index end = graph.starts[effect + 1];
      if (end - begin < 2) continue;
      Index first = size;
      for (Index k = begin; k < end; ++k) first = std::min(first, position[graph.causes[k]]);
      sums[position[effect]] = 1;
      for (Index at = position[effect]; at >= first; --at) {
        found[at] = std::exchange(sums[at], 0);
        if (found[at] == 0) continue;
        for (Index k = graph.starts[order[at]]; k < graph.starts[order[at] + 1]; ++k) {
          const Index parent = position[graph.causes[k]];
          if (parent >= first) sums[parent] += graph.weights[k] * found[at];
        }
      }
      for (Index k = begin; k < end; ++k) totals[k] = found[position[graph.causes[k]]];
    }
  });
  return totals;
}

SparseGraph total_effects(const SparseGraph& graph, Context& context, Index most_edges) {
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
    most_edges -= length(rows[i]);
    if (most_edges < 0) throw std::length_error("there are too many total effects");
    if (length(reached) > 100) context.poll();
    reached.clear();
  }
  return {std::move(rows), graph.columns};
}

Indices acyclic_subset(const std::vector<std::pair<Index, Index>>& edges, Index variables,
                       Context& context) {
  std::vector<Indices> effects(variables);
  Indices last_seen(variables, -1);
  Indices kept;
  for (Index k = 0; k < length(edges); ++k) {
    const auto [cause, effect] = edges[k];
    last_seen.at(effect) = k;
    for (Indices open{effect}; !open.empty() && last_seen.at(cause) != k;) {
      const Index from = open.back();
      open.pop_back();
      for (const Index next : effects[from]) {
        if (std::exchange(last_seen[next], k) != k) open.push_back(next);
      }
    }
    if (last_seen[cause] == k) continue;
    effects[cause].push_back(effect);
    kept.push_back(k);
    context.poll();
  }
  return kept;
}

Indices undetermined_effects(const SparseGraph& graph, Index cause) {
  const Indices order = topological_order(graph);
  const auto for_each_cause = [&](Index v, const auto& visit) {
    for (Index k = graph.starts[v]; k < graph.starts[v + 1]; ++k) visit(graph.causes[k]);
  };
  std::vector<char> is_ancestor(graph.columns, 0), is_reached(graph.columns, 0);
  is_ancestor.at(cause) = 1;
  for (auto v = order.rbegin(); v != order.rend(); ++v) {
    if (is_ancestor[*v] != 0) for_each_cause(*v, [&](Index parent) { is_ancestor[parent] = 1; });
  }
  for (const auto& [a, b] : graph.confounded) {
    const Index other = a == cause ? b : b == cause ? a : cause;
    if (is_ancestor.at(other) == 0) is_reached[other] = 1;
  }
  Indices found;
  for (const Index v : order) {
    for_each_cause(
        v, [&](Index parent) { is_reached[v] = std::max(is_reached[v], is_reached[parent]); });
    if (is_reached[v] != 0) found.push_back(v);
  }
  return sorted(std::move(found));
}

}  // namespace fastlingam
