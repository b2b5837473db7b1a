#include "fastlingam/search/moves.hpp"

#include <algorithm>
#include <utility>

namespace fastlingam {
namespace {

// How many of the best candidates outside a family are tried in it.
constexpr Index kMostTrials = 6;
// A slide gives up after changing the graph at this many places in a row without a gain.
constexpr int kPatience = 12;

Index place_of(const Indices& order, Index variable) {
  return std::find(order.begin(), order.end(), variable) - order.begin();
}

bool has_parent(const Family& family, Index variable) {
  return std::binary_search(family.set.parents.begin(), family.set.parents.end(), variable);
}

Indices parents_without(const Family& family, Index variable) {
  Indices parents = family.set.parents;
  parents.erase(std::remove(parents.begin(), parents.end(), variable), parents.end());
  return parents;
}

}  // namespace

bool Ordering::has_edge(Index cause, Index effect) const {
  return has_parent(*families[effect], cause);
}

Moves::Moves(Families& families, const Stepwise& stepwise, const Knowledge& knowledge, Index rows,
             bool refining, Context& context)
    : families_(families),
      stepwise_(stepwise),
      knowledge_(knowledge),
      context_(context),
      hopeless_(10 * stepwise.price() + 0.1 * real(rows)),
      refining_(refining),
      worth_trying_(stepwise.strength_of((refining ? 0.3 : 1) * stepwise.price())),
      beyond_doubt_(stepwise.strength_of(2.0 * stepwise.price())) {}

Moves Moves::forcing(Edge edge) const {
  Moves moves = *this;
  moves.forced_ = edge;
  return moves;
}

double Moves::score(const Family& family) const {
  return family.negative_log_likelihood + stepwise_.price() * real(length(family.set.parents));
}

double Moves::score(const Ordering& ordering) const {
  double total = 0;
  for (const FamilyPointer& family : ordering.families) total += score(*family);
  return total;
}

bool Moves::must_precede(Index early, Index late) const {
  if (early == forced_.cause && late == forced_.effect) return true;
  return !knowledge_.empty() && knowledge_.precedence(early, late) > 0;
}

Indices Moves::allowed_parents(Index variable, Indices earlier) const {
  if (knowledge_.empty()) return earlier;
  const auto forbidden = [&](Index cause) { return knowledge_.forbids_edge(variable, cause); };
  earlier.erase(std::remove_if(earlier.begin(), earlier.end(), forbidden), earlier.end());
  return earlier;
}

bool Moves::would_join(const Family& family, Index candidate) const {
  return !knowledge_.forbids_edge(family.set.target, candidate) &&
         stepwise_.strength(family.set, candidate) > worth_trying_;
}

FamilyPointer Moves::select(Index variable, const Indices& start, const Indices& earlier) const {
  context_.poll();
  Indices forced;
  if (variable == forced_.effect) forced.push_back(forced_.cause);
  for (Index k = 0; k < length(earlier) && knowledge_.edges.size() > 0; ++k) {
    if (knowledge_.requires_edge(variable, earlier[k])) forced.push_back(earlier[k]);
  }
  const Indices allowed = allowed_parents(variable, earlier);
  FamilyPointer family = families_.scored(stepwise_.select(variable, start, allowed, forced));
  return refining_ ? refine(std::move(family), allowed, forced) : family;
}

// The correlations cannot tell a weak edge from an accident, but the noise's shape often can: a
// false parent blurs the residual, and a true one sharpens it.
FamilyPointer Moves::refine(FamilyPointer family, const Indices& allowed,
                            const Indices& forced) const {
  const Index target = family->set.target;
  std::vector<std::pair<double, Index>> doubtful;
  const Vector strengths = family->set.strengths();
  for (Index k = 0; k < strengths.size(); ++k) {
    const Index parent = family->set.parents[k];
    if (strengths[k] < beyond_doubt_ && std::count(forced.begin(), forced.end(), parent) == 0) {
      doubtful.emplace_back(strengths[k], parent);
    }
  }
  const Index doubtful_parents = length(doubtful);
  const Vector outside = stepwise_.strengths_outside(family->set);
  for (const Index j : allowed) {
    if (outside[j] > worth_trying_) doubtful.emplace_back(outside[j], j);
  }
  std::sort(doubtful.rbegin(), doubtful.rend() - doubtful_parents);
  doubtful.resize(std::min(length(doubtful), doubtful_parents + kMostTrials));
  std::sort(doubtful.rbegin(), doubtful.rend());
  for (const auto& entry : doubtful) {
    Indices parents = parents_without(*family, entry.second);
    if (!has_parent(*family, entry.second)) parents.push_back(entry.second);
    FamilyPointer toggled = families_.scored(stepwise_.fit(target, std::move(parents)));
    if (score(*toggled) < score(*family) - kNegligible) family = std::move(toggled);
  }
  return family;
}

Index Moves::slide(Ordering& ordering, Index variable, Index limit) const {
  Indices& order = ordering.order;
  const Index home = place_of(order, variable);
  Index best_place = home;
  double best_change = 0;
  std::vector<FamilyPointer> best_updates;

  for (const Index step : {-1, 1}) {
    const Index last = limit >= 0 ? place_of(order, limit) : step < 0 ? 0 : length(order) - 1;
    // Each step swaps two neighbours: the one that becomes later may gain the other as a parent,
    // and the one that becomes earlier loses it. `earlier` holds the variables before both.
    Indices earlier(order.begin(), order.begin() + home);
    std::vector<FamilyPointer> updates;
    const Family* own = ordering.families[variable].get();
    double change = 0;
    int fruitless = 0;
    const auto replace = [&](const Family& old, const Indices& start) {
      updates.push_back(select(old.set.target, start, earlier));
      change += score(*updates.back()) - score(old);
      if (old.set.target == variable) own = updates.back().get();
    };
    for (Index place = home + step; (last - place) * step >= 0; place += step) {
      const double before = change;
      const Index other = order[place];
      const Family& rising = step < 0 ? *own : *ordering.families[other];
      const Family& sinking = step < 0 ? *ordering.families[other] : *own;
      if (must_precede(sinking.set.target, rising.set.target)) break;
      if (step < 0) earlier.pop_back();
      if (has_parent(rising, sinking.set.target)) {
        replace(rising, parents_without(rising, sinking.set.target));
      }
      earlier.push_back(rising.set.target);
      if (would_join(sinking, rising.set.target)) replace(sinking, sinking.set.parents);
      if (step < 0) earlier.pop_back();

      if (change < best_change - kNegligible) {
        best_change = change;
        best_place = place;
        best_updates = updates;
        fruitless = 0;
      } else if (std::abs(change - before) > kNegligible) {
        ++fruitless;
      }
      if (change > best_change + hopeless_ || fruitless == kPatience) break;
    }
  }
  if (best_place == home) return -1;
  const Index passed = order[best_place];
  order.erase(order.begin() + home);
  order.insert(order.begin() + best_place, variable);
  for (const FamilyPointer& family : best_updates) ordering.families[family->set.target] = family;
  return passed;
}

bool Moves::tuck(Ordering& ordering, Index begin, Index end, const std::vector<bool>& first) const {
  const Indices old(ordering.order.begin() + begin, ordering.order.begin() + end);
  std::stable_partition(ordering.order.begin() + begin, ordering.order.begin() + end,
                        [&](Index v) { return first[v]; });
  std::vector<bool> stale(first.size(), false);
  stale[forced_.effect] = true;
  Indices overtaken;
  for (const Index v : old) {
    if (!first[v]) overtaken.push_back(v);
    for (Index k = 0; first[v] && k < length(overtaken); ++k) {
      const Index u = overtaken[k];
      if (must_precede(u, v)) return false;
      stale[v] = stale[v] || ordering.has_edge(u, v);
      stale[u] = stale[u] || would_join(*ordering.families[u], v);
    }
  }
  for (Index place = begin; place < end; ++place) {
    const Index v = ordering.order[place];
    if (!stale[v]) continue;
    const Indices earlier(ordering.order.begin(), ordering.order.begin() + place);
    Indices start;
    for (const Index parent : ordering.families[v]->set.parents) {
      if (place_of(earlier, parent) < place) start.push_back(parent);
    }
    ordering.families[v] = select(v, start, earlier);
  }
  return true;
}

bool Moves::impose_forced_edge(Ordering& ordering) const {
  if (knowledge_.forbids_edge(forced_.effect, forced_.cause)) return false;
  const Indices& order = ordering.order;
  const Index begin = place_of(order, forced_.effect);
  const Index end = place_of(order, forced_.cause) + 1;
  if (begin >= end) {
    return tuck(ordering, begin, begin + 1, std::vector<bool>(order.size(), false));
  }
  // Either the cause brings its ancestors forward, or the effect takes its descendants back. The
  // two differ only if another path joins them.
  std::vector<bool> ancestors(order.size(), false);
  ancestors[forced_.cause] = true;
  for (Index place = end - 1; place > begin; --place) {
    if (!ancestors[order[place]]) continue;
    for (const Index parent : ordering.families[order[place]]->set.parents)
      ancestors[parent] = true;
  }
  ancestors[forced_.effect] = false;
  std::vector<bool> unaffected(order.size(), true);
  unaffected[forced_.effect] = false;
  bool other_path = false;
  for (Index place = begin + 1; place < end - 1; ++place) {
    const Index v = order[place];
    for (const Index parent : ordering.families[v]->set.parents) {
      unaffected[v] = unaffected[v] && unaffected[parent];
    }
    other_path = other_path || (ancestors[v] && !unaffected[v]);
  }
  Ordering second = other_path ? ordering : Ordering();
  const bool first_works = tuck(ordering, begin, end, ancestors);
  if (!other_path || !tuck(second, begin, end, unaffected)) return first_works;
  if (!first_works || score(second) < score(ordering) - kNegligible) ordering = std::move(second);
  return true;
}

}  // namespace fastlingam
