#include "fastlingam/search/constraints.hpp"

#include <functional>
#include <queue>
#include <stdexcept>

namespace fastlingam {

Constraints::Constraints(const Knowledge& knowledge, Index variables, Index columns)
    : knowledge_(knowledge),
      columns_(columns),
      free_(knowledge.empty()),
      required_(variables),
      before_(variables),
      after_(variables),
      forbidden_(variables) {
  if (!knowledge.tiers.empty()) {
    const auto [least, most] = std::minmax_element(knowledge.tiers.begin(), knowledge.tiers.end());
    tiers_ = std::max(*most + 1, Index{1});
    all_in_tiers_ = *least >= 0;
  }
  Knowledge of_tiers;
  of_tiers.tiers = knowledge.tiers;
  of_tiers.closed_tiers = knowledge.closed_tiers;
  knowledge.for_each_claim([&](Index effect, Index cause) {
    if (knowledge.requires_edge(effect, cause)) required_[effect].push_back(cause);
    if (knowledge.forbids_edge(effect, cause) && !of_tiers.forbids_edge(effect, cause)) {
      forbidden_[effect].push_back(cause);
    }
    if (knowledge.precedence(cause, effect) > 0) before_[effect].push_back(cause);
    if (knowledge.precedence(effect, cause) > 0) before_[cause].push_back(effect);
  });
  for (const auto& [effect, cause, value] : knowledge.lagged_edges) {
    if (cause < columns) (value == 1 ? required_ : forbidden_)[effect].push_back(cause);
  }
  for (const Index v : knowledge.randomized) {
    for (Index past = variables; past < columns; ++past) forbidden_[v].push_back(past);
  }
  for (Index v = 0; v < variables; ++v) {
    for (auto* lists : {&required_, &forbidden_, &before_}) {
      (*lists)[v] = distinct(std::move((*lists)[v]));
    }
    for (const Index early : before_[v]) after_[early].push_back(v);
  }
}

bool Constraints::forbids(Arrow edge) const {
  return contains(forbidden_[edge.effect], edge.cause) ||
         (edge.cause < variables() && knowledge_.forbids_edge(edge.effect, edge.cause));
}

void Constraints::ban(Arrow edge) {
  Indices& own = forbidden_[edge.effect];
  own.insert(std::lower_bound(own.begin(), own.end(), edge.cause), edge.cause);
}

bool Constraints::may_be_cause(Index column) const {
  const Index tier = tier_of(column);
  return !all_in_tiers_ || tier != tiers_ - 1 || !contains(knowledge_.closed_tiers, tier);
}

Index Constraints::possible_edges(const Ordering& ordering) const {
  Indices seen(tiers_, 0);
  Index earlier = columns_ - variables();
  Index possible = 0;
  for (const Index v : ordering.order) {
    possible += earlier++;
    for (const Index cause : forbidden_[v]) possible -= ordering.keys[cause] < ordering.keys[v];
    const Index tier = tier_of(v);
    if (tier < 0) continue;
    for (Index later = tier + 1; knowledge_.soft && later < tiers_; ++later)
      possible -= seen[later];
    if (contains(knowledge_.closed_tiers, tier)) possible -= seen[tier];
    ++seen[tier];
  }
  return possible;
}

std::vector<double> Constraints::keys_near(const Indices& wanted) {
  const Indices rank = inverse_permutation(wanted);
  Indices waiting(variables());
  // By band, and then by rank. Variables in no tier come first.
  std::vector<Indices> unplaced(tiers_ + 1);
  for (const Index v : wanted) unplaced[band_of(v) + 1].push_back(v);
  Indices left(tiers_ + 1);
  for (Index band = 0; band <= tiers_; ++band) left[band] = length(unplaced[band]);
  std::priority_queue<Index, Indices, std::greater<>> ready;
  Index open = -1;
  const auto release = [&](Index v) {
    if (--waiting[v] == 0) ready.push(rank[v]);
  };
  for (Index v = 0; v < variables(); ++v) waiting[v] = length(before_[v]) + 1;
  for (const Index v : unplaced[0]) release(v);

  std::vector<double> keys(columns_, -1);
  const auto is_free_of_ancestors = [&](Index v) {
    return keys[v] < 0 && band_of(v) <= open &&
           std::none_of(
               before_[v].begin(), before_[v].end(),
               [&](Index early) {
                 return keys[early] < 0 && knowledge_.precedence(early, v) == 2;
               });
  };
  for (Index position = 0; position < variables(); ++position) {
    while (open + 1 < tiers_ && (open < 0 || left[open + 1] == 0)) {
      for (const Index v : unplaced[++open + 1]) release(v);
    }
    while (!ready.empty() && keys[wanted[ready.top()]] >= 0) ready.pop();
    // Absent paths can form a ring without any contradiction; then known ancestors alone decide.
    const auto next = ready.empty()
                          ? std::find_if(wanted.begin(), wanted.end(), is_free_of_ancestors)
                          : wanted.begin() + ready.top();
    if (next == wanted.end()) throw std::invalid_argument("the prior knowledge has a cycle");
    keys[*next] = real(open) + real(position + 1) / real(variables() + 1);
    --left[band_of(*next) + 1];
    for (const Index late : after_[*next]) release(late);
  }

  for (Index v = 0; v < variables(); ++v) {
    const auto keep = [&](Indices& list, double direction) {
      const auto broken = [&](Index other) { return (keys[other] - keys[v]) * direction < 0; };
      list.erase(std::remove_if(list.begin(), list.end(), broken), list.end());
    };
    keep(before_[v], -1);
    keep(after_[v], 1);
  }
  return keys;
}

double Constraints::limit(const Trial& trial, Index variable, int direction) const {
  const Index band = band_of(variable);
  double key = direction < 0 ? real(std::max(band, Index{0})) : real(band < 0 ? tiers_ : band + 1);
  for (const Index other : bound_to(variable, direction)) {
    key = direction < 0 ? std::max(key, trial.key(other)) : std::min(key, trial.key(other));
  }
  return key;
}

}  // namespace fastlingam
