#include "fastlingam/graph/knowledge.hpp"

#include <algorithm>
#include <stdexcept>

namespace fastlingam {
namespace {

template <class Test>
Indices those(const Indices& variables, const Test& test) {
  Indices kept;
  std::copy_if(variables.begin(), variables.end(), std::back_inserter(kept), test);
  return kept;
}

template <class Test>
bool all_others(const Indices& variables, Index one, const Test& test) {
  return std::all_of(variables.begin(), variables.end(),
                     [&](Index other) { return other == one || test(other); });
}

/// Known roots if there are any; otherwise all that are neither known effects nor known sinks.
Indices soft_candidates(const Claims& paths, const Indices& allowed, const Indices& remaining) {
  Indices roots = those(allowed, [&](Index v) {
    return all_others(remaining, v, [&](Index other) { return paths(v, other) == 0; });
  });
  if (!roots.empty()) return roots;
  const Indices open = those(allowed, [&](Index v) {
    return all_others(remaining, v, [&](Index other) { return paths(v, other) != 1; }) &&
           !all_others(remaining, v, [&](Index other) { return paths(other, v) == 0; });
  });
  return open.empty() ? allowed : open;
}

}  // namespace

int Knowledge::precedence(Index early, Index late) const {
  if (requires_edge(late, early)) return 2;
  if (soft) return 0;
  if (says(paths, late, early, 1)) return 2;
  return says(paths, early, late, 0) && !says(paths, late, early, 0) ? 1 : 0;
}

void Knowledge::require_size(Index variables) const {
  for (const Claims* claims : {&paths, &edges}) {
    if (claims->size() > 0 && (claims->rows() != variables || claims->cols() != variables)) {
      throw std::invalid_argument("the prior knowledge needs a row and a column per variable");
    }
  }
}

Candidates next_candidates(const Knowledge& knowledge, const Indices& remaining, Index variables) {
  Candidates result{remaining, std::vector<bool>(variables, false)};
  if (knowledge.empty()) return result;
  // Absent paths can form a ring without any contradiction; then known ancestors alone decide.
  for (int strength = 1; strength <= 2; ++strength) {
    result.eligible = those(remaining, [&](Index v) {
      return all_others(remaining, v,
                        [&](Index other) { return knowledge.precedence(other, v) < strength; });
    });
    if (!result.eligible.empty()) break;
  }
  if (result.eligible.empty()) throw std::invalid_argument("the prior knowledge has a cycle");
  if (!knowledge.soft || knowledge.paths.size() == 0) return result;

  result.eligible = soft_candidates(knowledge.paths, result.eligible, remaining);
  for (const Index v : remaining) {
    result.unaffected[v] =
        !std::binary_search(result.eligible.begin(), result.eligible.end(), v) &&
        all_others(result.eligible, v, [&](Index other) { return knowledge.paths(v, other) == 0; });
  }
  return result;
}

}  // namespace fastlingam
