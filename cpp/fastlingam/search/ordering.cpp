#include "fastlingam/search/ordering.hpp"

#include <cmath>
#include <utility>

namespace fastlingam {

std::vector<Arrow> Ordering::edges() const {
  std::vector<Arrow> edges;
  const auto by_cause = [&](Arrow a, Arrow b) { return keys[a.cause] < keys[b.cause]; };
  for (const Index effect : order) {
    const Index first = length(edges);
    for (const Index cause : families[effect]->parents) {
      if (cause < variables()) edges.push_back({cause, effect});
    }
    std::sort(edges.begin() + first, edges.end(), by_cause);
  }
  return edges;
}

double Ordering::score() const {
  double total = 0;
  for (const FamilyPointer& family : families) total += family->score;
  return total;
}

void Ordering::set_family(FamilyPointer family) {
  const Index target = family->target;
  const FamilyPointer old = std::exchange(families[target], std::move(family));
  for (const Index parent : families[target]->parents) {
    if (!old || !old->has(parent)) children[parent].push_back(target);
  }
  if (!old) return;
  for (const Index parent : old->parents) {
    if (families[target]->has(parent)) continue;
    Indices& list = children[parent];
    *std::find(list.begin(), list.end(), target) = list.back();
    list.pop_back();
  }
}

void Ordering::sort() {
  const auto spaced = [&](Index v, Index position) {
    return std::floor(keys[v]) + real(position + 1) / real(variables() + 1);
  };
  // Few variables have moved since the last time, and the others are in order already.
  if (order.empty()) order = first_indices(variables());
  std::vector<std::pair<double, Index>> stayed, moved;
  stayed.reserve(order.size());
  for (Index position = 0; position < variables(); ++position) {
    const Index v = order[position];
    const bool is_same =
        keys[v] == spaced(v, position) && (stayed.empty() || stayed.back().first < keys[v]);
    (is_same ? stayed : moved).emplace_back(keys[v], v);
  }
  std::sort(moved.begin(), moved.end());
  std::vector<std::pair<double, Index>> all(order.size());
  std::merge(stayed.begin(), stayed.end(), moved.begin(), moved.end(), all.begin());
  for (Index position = 0; position < variables(); ++position) {
    order[position] = all[position].second;
    keys[order[position]] = spaced(order[position], position);
  }
}

Trial::Trial(const Ordering& base) : base_(base) {
  thread_local std::vector<std::int32_t> latest;
  if (latest.size() < base.keys.size()) latest.resize(base.keys.size(), -1);
  latest_ = latest.data();
}

bool Trial::follows_parents(const Family& family) const {
  return std::all_of(family.parents.begin(), family.parents.end(),
                     [&](Index parent) { return precedes(parent, family.target); });
}

void Trial::record(Index variable, double key, const Family& family, FamilyPointer owned) {
  const double total = loss() + (family.score - this->family(variable).score);
  steps_.push_back({variable, key, &family, std::move(owned), total, latest_[variable]});
  latest_[variable] = static_cast<std::int32_t>(steps() - 1);
}

void Trial::move(Index variable, double key) { record(variable, key, family(variable), nullptr); }

void Trial::replace(FamilyPointer family) {
  const Family& kept = *family;
  record(kept.target, key(kept.target), kept, std::move(family));
}

void Trial::apply(const Changes& changes) {
  for (const Change& change : changes) {
    if (change.moved) move(change.variable, change.key);
    if (change.family) replace(change.family);
  }
}

Changes Trial::changes(Index begin, Index end) const {
  Changes changes;
  Indices entry_of(end - begin);
  for (Index k = begin; k < end; ++k) {
    const Step& step = steps_[k];
    const bool first = step.previous < begin;
    entry_of[k - begin] = first ? length(changes) : entry_of[step.previous - begin];
    if (first) changes.push_back({step.variable, false, 0, nullptr});
    Change& change = changes[entry_of[k - begin]];
    change.key = step.key;
    if (step.owned) {
      change.family = step.owned;
    } else {
      change.moved = true;
    }
  }
  return changes;
}

void Trial::undo(Index count) {
  for (; steps() > count; steps_.pop_back())
    latest_[steps_.back().variable] = steps_.back().previous;
}

}  // namespace fastlingam
