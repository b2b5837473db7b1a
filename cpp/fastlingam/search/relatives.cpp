#include "fastlingam/search/relatives.hpp"

#include "fastlingam/score/tuning.hpp"

namespace fastlingam {

Index edges_cut(const Ordering& ordering, Arrow edge, int direction) {
  const auto [from, to] =
      direction < 0 ? std::pair(edge.cause, edge.effect) : std::pair(edge.effect, edge.cause);
  Index cut = 0;
  Index carried = 0;
  for (Relatives next(ordering, from, direction, ordering.keys[to]);
       direction * (ordering.keys[to] - next.key()) > 0;) {
    if (++carried > tuning::kMaxCarried) return ordering.variables() + 1;
    const Index v = next.take();
    cut += (direction < 0 ? ordering.families[v]->has(to) : ordering.families[to]->has(v)) ? 1 : 0;
  }
  return cut;
}

double meeting_point(const Ordering& ordering, Arrow edge) {
  Relatives ancestors(ordering, edge.cause, -1, ordering.keys[edge.effect]);
  Relatives descendants(ordering, edge.effect, 1, ordering.keys[edge.cause]);
  double last_ancestor = ordering.keys[ancestors.take()];
  double pivot = ordering.keys[descendants.take()];
  while (descendants.key() < last_ancestor && ancestors.key() > pivot) {
    pivot = ordering.keys[descendants.take()];
    if (ancestors.key() > pivot) last_ancestor = ordering.keys[ancestors.take()];
  }
  return descendants.key() < last_ancestor ? pivot : std::nextafter(last_ancestor, -HUGE_VAL);
}

// The two walks meet half way. A path then has an edge from one's ground to the other's.
bool has_path(const Ordering& ordering, Index from, Index to) {
  Relatives ancestors(ordering, to, -1, ordering.keys[from]);
  Relatives descendants(ordering, from, 1, ordering.keys[to]);
  Indices above{ancestors.take()};
  Indices below{descendants.take()};
  const auto key = [&](Index v) { return ordering.keys[v]; };
  while (ancestors.key() > key(below.back()) && descendants.key() < key(above.back())) {
    if (above.size() <= below.size()) {
      above.push_back(ancestors.take());
    } else {
      below.push_back(descendants.take());
    }
  }
  below = sorted(std::move(below));
  return std::any_of(above.begin(), above.end(), [&](Index v) {
    const Indices& parents = ordering.families[v]->parents;
    return std::any_of(parents.begin(), parents.end(), [&](Index u) { return contains(below, u); });
  });
}

}  // namespace fastlingam
