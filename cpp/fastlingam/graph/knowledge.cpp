#include "fastlingam/graph/knowledge.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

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

/// Those that no other holds back, by a `precedence` that is 0, 1 or 2. Absent paths can form a
/// ring without any contradiction; then known ancestors alone decide.
template <class Precedence>
Indices unconstrained(const Indices& remaining, const Precedence& precedence) {
  for (int strength = 1; strength <= 2; ++strength) {
    Indices found = those(remaining, [&](Index v) {
      return all_others(remaining, v, [&](Index other) { return precedence(v, other) < strength; });
    });
    if (!found.empty()) return found;
  }
  throw std::invalid_argument("the prior knowledge has a cycle");
}

/// Known roots if there are any; otherwise all that are neither known effects nor known sinks.
Indices soft_candidates(const Knowledge& knowledge, const Indices& allowed,
                        const Indices& remaining) {
  Indices roots = those(allowed, [&](Index v) {
    return all_others(remaining, v, [&](Index other) { return knowledge.path(v, other) == 0; });
  });
  if (!roots.empty()) return roots;
  const Indices open = those(allowed, [&](Index v) {
    return all_others(remaining, v, [&](Index other) { return knowledge.path(v, other) != 1; }) &&
           !all_others(remaining, v, [&](Index other) { return knowledge.path(other, v) == 0; });
  });
  return open.empty() ? allowed : open;
}

bool comes_first(const Claim& a, const Claim& b) {
  return std::pair(a.effect, a.cause) < std::pair(b.effect, b.cause);
}

int claimed(const Claims& matrix, const std::vector<Claim>& list, Index effect, Index cause) {
  if (matrix.size() > 0 && matrix(effect, cause) >= 0) return matrix(effect, cause);
  const Claim wanted{effect, cause, -1};
  const auto found = std::lower_bound(list.begin(), list.end(), wanted, comes_first);
  return found == list.end() || comes_first(wanted, *found) ? -1 : found->value;
}

}  // namespace

int Knowledge::path(Index effect, Index cause) const {
  if (are_in_tier_order(effect, cause)) return 0;
  return claimed(paths, listed_paths, effect, cause);
}

int Knowledge::edge(Index effect, Index cause) const {
  const int claim = claimed(edges, listed_edges, effect, cause);
  const bool is_closed =
      !tiers.empty() && tiers[effect] == tiers[cause] && contains(closed_tiers, tiers[effect]);
  return is_closed && claim != 1 ? 0 : claim;
}

int Knowledge::lagged_edge(Index effect, Index column) const {
  return contains(randomized, effect) ? 0 : claimed(Claims(), lagged_edges, effect, column);
}

Index Knowledge::last_required_lag(Index variables) const {
  Index last = 0;
  for (const auto& [effect, cause, value] : lagged_edges) {
    if (value == 1) last = std::max(last, cause / variables);
  }
  return last;
}

void Knowledge::for_each_claim(const std::function<void(Index, Index)>& visit) const {
  for (const Claims* claims : {&paths, &edges}) {
    for (Index cause = 0; cause < claims->cols(); ++cause) {
      for (Index effect = 0; effect < claims->rows(); ++effect) {
        if (effect != cause && (*claims)(effect, cause) >= 0) visit(effect, cause);
      }
    }
  }
  for (const auto* list : {&listed_paths, &listed_edges}) {
    for (const Claim& claim : *list) {
      if (claim.effect != claim.cause) visit(claim.effect, claim.cause);
    }
  }
}

int Knowledge::precedence(Index early, Index late) const {
  if (requires_edge(late, early)) return 2;
  if (soft) return 0;
  if (path(late, early) == 1) return 2;
  if (!absence_orders) return are_in_tier_order(early, late) ? 1 : 0;
  return path(early, late) == 0 && path(late, early) != 0 ? 1 : 0;
}

void Knowledge::require_size(Index variables) const {
  for (const Claims* claims : {&paths, &edges}) {
    if (claims->size() > 0 && (claims->rows() != variables || claims->cols() != variables)) {
      throw std::invalid_argument("the prior knowledge needs a row and a column per variable");
    }
  }
  bool fits = tiers.empty() || length(tiers) == variables;
  for (const auto* list : {&listed_paths, &listed_edges}) {
    fits = fits && std::is_sorted(list->begin(), list->end(), comes_first);
    for (const auto& [effect, cause, value] : *list) {
      fits = fits && std::min(effect, cause) >= 0 && std::max(effect, cause) < variables;
    }
  }
  fits = fits && std::is_sorted(lagged_edges.begin(), lagged_edges.end(), comes_first);
  for (const auto& [effect, cause, value] : lagged_edges) {
    fits = fits && effect >= 0 && effect < variables && cause >= variables;
  }
  fits = fits && all_in(randomized, [&](Index v) { return v >= 0 && v < variables; });
  if (!fits) throw std::invalid_argument("the tiers or the listed claims do not fit the variables");
}

Candidates next_candidates(const Knowledge& knowledge, const Indices& remaining, Index variables) {
  Candidates result{remaining, std::vector<bool>(variables, false)};
  if (knowledge.empty()) return result;
  result.eligible = unconstrained(
      remaining, [&](Index v, Index other) { return knowledge.precedence(other, v); });
  if (!knowledge.soft || !knowledge.has_paths()) return result;

  result.eligible = soft_candidates(knowledge, result.eligible, remaining);
  for (const Index v : remaining) {
    result.unaffected[v] =
        !std::binary_search(result.eligible.begin(), result.eligible.end(), v) &&
        all_others(result.eligible, v, [&](Index other) { return knowledge.path(v, other) == 0; });
  }
  return result;
}

Indices possible_sinks(const Knowledge& knowledge, const Indices& remaining) {
  return unconstrained(remaining,
                       [&](Index v, Index other) { return knowledge.precedence(v, other); });
}

}  // namespace fastlingam
