// How the search keeps to absent paths that its order does not ensure.
#include "fastlingam/graph/absent_paths.hpp"

#include <cmath>

#include "fastlingam/search/order_search.hpp"

namespace fastlingam {

std::vector<Indices> OrderSearch::further_parents() const {
  const Index size = length(order());
  std::vector<Indices> further(size);
  // Any new edge might complete a forbidden path.
  if (!AbsentPaths(knowledge_, size, AbsentPaths::Mutual::kNoPath).empty()) return further;
  context_.parallel_for(size, 1e3, [&](Index v) {
    for (const Index other : earlier_candidates(v)) {
      if (!best().families[v]->has(other)) further[v].push_back(other);
    }
  });
  return further;
}

/// On each forbidden path it bans the edge that is cheapest to drop or to reverse, and searches on.
/// Bans only add up, so this ends.
void OrderSearch::remove_absent_paths() {
  const Index size = length(order());
  const AbsentPaths absent(knowledge_, size, AbsentPaths::Mutual::kNoPath);
  const auto family_without = [&](Arrow edge) {
    return selector_.make(edge.effect, without(parents(edge.effect), edge.cause));
  };
  while (!absent.empty()) {
    std::vector<Indices> graph(size);
    for (Index v = 0; v < size; ++v) graph[v] = parents(v);
    const std::vector<Indices> paths = absent.found_in(graph);
    if (paths.empty()) return;
    std::vector<std::pair<double, Arrow>> cheapest(paths.size(), {HUGE_VAL, {}});
    context_.parallel_for(length(paths), kTrialCost, [&](Index k) {
      for (Index step = 1; step < length(paths[k]); ++step) {
        const Arrow edge{paths[k][step - 1], paths[k][step]};
        if (knowledge_.requires_edge(edge.effect, edge.cause)) continue;
        const double loss =
            std::min(family_without(edge)->score - best().families[edge.effect]->score,
                     loss_with({edge.effect, edge.cause}, effort_for(size)));
        if (loss < cheapest[k].first) cheapest[k] = {loss, edge};
      }
    });
    // A cheap change often mends other paths too, so the dear ones wait.
    double least = HUGE_VAL;
    for (const auto& [loss, edge] : cheapest) least = std::min(least, loss);
    for (const auto& [loss, edge] : cheapest) {
      if (loss > std::max(2 * least, least + 1) || !constraints_.allows(edge)) continue;
      constraints_.ban(edge);
      candidate_sets_.remove(edge);
      state_.adopt({family_without(edge)});
    }
    choose_parents(order(), true);
    for (auto& own : reversals_) own.clear();
    descend();
  }
}

}  // namespace fastlingam
