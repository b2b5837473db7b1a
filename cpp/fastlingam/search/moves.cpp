#include "fastlingam/search/moves.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/score/tuning.hpp"
#include "fastlingam/search/relatives.hpp"

namespace fastlingam {

Moves::Moves(const ParentSelector& selector, Trial& trial, Effort effort)
    : selector_(selector),
      constraints_(selector.constraints()),
      candidate_sets_(selector.candidate_sets()),
      trial_(trial),
      effort_(effort),
      hopeless_(tuning::kHopelessEdges * selector.penalty().per_edge() +
                tuning::kHopelessPerRow * real(selector.rows())) {}

void Moves::reselect(Index variable) {
  trial_.replace(
      selector_.select(trial_, variable, trial_.family(variable).parents, forced_parent(variable)));
}

void Moves::refine(Index variable) {
  if (trial_.work >= effort_.refining) return;
  FamilyPointer better = selector_.refine(trial_, trial_.family(variable), forced_parent(variable));
  if (better) trial_.replace(std::move(better));
}

void Moves::reinsert_one_way(Index variable, int direction, double& best_loss, Changes& best) {
  // Keys are multiplied by the direction, so that the way ahead is always up.
  double limit = direction * constraints_.limit(trial_, variable, direction);
  if (variable == (direction < 0 ? forced_.effect : forced_.cause)) {
    limit = std::min(limit, direction * trial_.key(direction < 0 ? forced_.cause : forced_.effect));
  }
  const double home = direction * trial_.key(variable);
  std::vector<std::pair<double, Index>> ahead;
  ahead.reserve(candidate_sets_.neighbours(variable).size() + 1);
  for (const Index other : candidate_sets_.neighbours(variable)) {
    const double key = direction * trial_.key(other);
    if (home < key && key < limit) ahead.emplace_back(key, other);
  }
  std::sort(ahead.begin(), ahead.end());
  ahead.emplace_back(limit, -1);
  trial_.work += 20 * real(length(ahead));

  const Index begin = trial_.steps();
  Index end_of_best = begin;
  int fruitless = 0;
  for (Index k = 0; k + 1 < length(ahead); ++k) {
    // Two variables swap: the one that rises loses the other as a parent, and the one that sinks
    // may gain it.
    const Index rising = direction < 0 ? variable : ahead[k].second;
    const Index sinking = direction < 0 ? ahead[k].second : variable;
    const bool loses = trial_.family(rising).has(sinking);
    const bool gains = trial_.family(sinking).would_take(rising);
    if (!loses && !gains) continue;
    const double before = trial_.loss();
    trial_.move(variable, direction * (ahead[k].first +
                                       (ahead[k + 1].first - ahead[k].first) * share_of(variable)));
    for (const Index v : {loses ? rising : -1, gains ? sinking : -1}) {
      if (v < 0) continue;
      reselect(v);
      refine(v);
    }
    if (trial_.loss() < best_loss - kNegligible) {
      best_loss = trial_.loss();
      end_of_best = trial_.steps();
      fruitless = 0;
    } else if (std::abs(trial_.loss() - before) > kNegligible) {
      ++fruitless;
    }
    if (trial_.loss() > best_loss + hopeless_ || fruitless == tuning::kPatience) break;
  }
  if (end_of_best > begin) best = trial_.changes(begin, end_of_best);
  trial_.undo(begin);
}

bool Moves::reinsert(Index variable) {
  double best_loss = trial_.loss();
  Changes best;
  for (const int direction : {-1, 1}) reinsert_one_way(variable, direction, best_loss, best);
  trial_.apply(best);
  return !best.empty();
}

/// Lines the variables up around the pivot, with nothing that is tied to them in between.
bool Moves::line_up_at(double pivot, const Indices& moving, const Indices& members) {
  const Ordering& base = trial_.base();
  const double step = 1 / real(base.variables() + 1);
  double low = std::max(std::floor(pivot), pivot - step);
  double high = std::min(std::floor(pivot) + 1, pivot + step);
  for (const Index v : moving) {
    for (const Indices* others : {&base.families[v]->parents, &base.children[v],
                                  &constraints_.bound_to(v, -1), &constraints_.bound_to(v, 1)}) {
      for (const Index other : *others) {
        const double key = base.keys[other];
        if (low < key && key < high && !contains(members, other)) (key <= pivot ? low : high) = key;
      }
    }
  }
  trial_.work += 200 * real(length(moving));
  for (Index k = 0; k < length(moving); ++k) {
    trial_.move(moving[k],
                low + (high - low) * (real(k) + share_of(moving[k])) / real(length(moving)));
  }
  return std::all_of(moving.begin(), moving.end(),
                     [&](Index v) { return constraints_.is_within_limits(trial_, v); });
}

Moves::Outcome Moves::tuck(double pivot, bool wanted) {
  const Ordering& base = trial_.base();
  Indices moving;
  Indices stale{forced_.effect};
  for (const auto& [end, direction] :
       {std::pair(forced_.cause, -1), std::pair(forced_.effect, 1)}) {
    for (Relatives next(base, end, direction, pivot); (next.key() > pivot) == (direction < 0);) {
      if (next.peek() == end || constraints_.is_in_tier_at(next.peek(), pivot)) {
        moving.push_back(next.take());
      } else {
        stale.push_back(next.peek());
        next.skip();
      }
    }
    if (direction < 0) std::reverse(moving.begin(), moving.end());
  }
  const Indices members = sorted(moving);
  if (!line_up_at(pivot, moving, members)) return Outcome::kRuledOut;

  // A variable has nothing to gain from those that were not its descendants, and so only from
  // others that moved.
  for (const Index v : moving) {
    const Family& family = *base.families[v];
    const auto has_risen = [&](const Candidate& candidate) {
      return base.keys[candidate.variable] > pivot && trial_.precedes(candidate.variable, v) &&
             contains(members, candidate.variable);
    };
    if (base.keys[v] > pivot
            ? !trial_.follows_parents(family)
            : std::any_of(family.near_misses.begin(), family.near_misses.end(), has_risen)) {
      stale.push_back(v);
    }
    for (const Index child : base.children[v]) {
      if (!trial_.precedes(v, child)) stale.push_back(child);
    }
  }
  stale = distinct(std::move(stale));
  std::sort(stale.begin(), stale.end(), [&](Index a, Index b) { return trial_.precedes(a, b); });
  // What some residuals lose in size, others can win back. What they lose in shape seldom returns.
  double blur = 0;
  for (const Index v : stale) {
    if (!wanted && blur > hopeless_) return Outcome::kGivenUp;
    reselect(v);
    blur += trial_.family(v).shape - base.families[v]->shape;
  }
  if (!wanted && trial_.loss() > hopeless_) return Outcome::kGivenUp;
  for (const Index v : stale) refine(v);
  return Outcome::kDone;
}

void Moves::repair() {
  const Index size = trial_.base().variables();
  const bool small = size <= tuning::kMaxForFullRepair;
  if (!small && trial_.loss() > tuning::kRepairableEdges * selector_.penalty().per_edge()) return;
  for (int round = 0; round < tuning::kMaxRepairRounds; ++round) {
    // The variables whose parents have changed, and those parents.
    Indices near = first_indices(small ? size : 0);
    for (const Change& change : trial_.changes()) {
      if (!change.family) continue;
      near.push_back(change.variable);
      for (const Index parent : change.family->parents) {
        if (parent < size) near.push_back(parent);
      }
    }
    near = distinct(std::move(near));
    std::sort(near.begin(), near.end(), [&](Index a, Index b) { return trial_.precedes(a, b); });
    bool moved = false;
    for (const Index v : near) {
      if (!small && trial_.work >= effort_.repairing) return;
      moved = reinsert(v) || moved;
    }
    if (!moved) return;
  }
}

bool Moves::add_later_parent(Index variable) {
  const Ordering& base = trial_.base();
  const Family& family = *base.families[variable];
  std::vector<std::pair<double, Candidate>> later;
  for (const Candidate& candidate : family.near_misses) {
    if (trial_.precedes(variable, candidate.variable))
      later.emplace_back(base.keys[candidate.variable], candidate);
  }
  std::sort(later.begin(), later.end(),
            [](const auto& a, const auto& b) { return a.first < b.first; });
  // Most are descendants, and most of those are children of others in the list.
  Indices descendants{variable};
  CandidateList strangers;
  for (const auto& [key, candidate] : later) {
    const Family& own = *base.families[candidate.variable];
    if (std::any_of(descendants.begin(), descendants.end(), [&](Index v) { return own.has(v); }) ||
        has_path(base, variable, candidate.variable)) {
      descendants.push_back(candidate.variable);
    } else {
      strangers.push_back(candidate);
    }
  }
  std::sort(strangers.begin(), strangers.end(), stronger);
  strangers.resize(std::min(length(strangers), tuning::kMaxLaterParents));
  for (const Candidate& candidate : strangers) {
    if (force_edge({candidate.variable, variable}, false) == Outcome::kDone &&
        trial_.loss() < -kNegligible)
      return true;
    trial_.undo(0);
  }
  return false;
}

Moves::Outcome Moves::force_edge(Arrow edge, bool wanted) {
  if (!constraints_.allows(edge)) return Outcome::kRuledOut;
  forced_ = edge;
  const Ordering& base = trial_.base();
  wanted = wanted || base.variables() <= tuning::kMaxForFullRepair;
  if (trial_.precedes(edge.cause, edge.effect)) {
    reselect(edge.effect);
    refine(edge.effect);
    repair();
    return Outcome::kDone;
  }
  // Either the cause brings its ancestors forward, or the effect takes its descendants back. The
  // two differ only if another path joins them, or if knowledge rules one out.
  std::vector<double> pivots{base.keys[edge.effect],
                             std::nextafter(base.keys[edge.cause], -HUGE_VAL)};
  const Index cut = edges_cut(base, edge, -1);
  const Index other_cut = cut <= 1 ? cut : edges_cut(base, edge, 1);
  if (cut > 1 && other_cut < cut) std::swap(pivots[0], pivots[1]);
  if (std::min(cut, other_cut) > base.variables())
    pivots.insert(pivots.begin(), meeting_point(base, edge));
  Outcome outcome = Outcome::kRuledOut;
  Changes best;
  double least = HUGE_VAL;
  for (const double pivot : pivots) {
    const Outcome own = tuck(pivot, wanted);
    if (own == Outcome::kDone && trial_.loss() < least - kNegligible) {
      least = trial_.loss();
      best = trial_.changes();
    }
    if (own < outcome) outcome = own;
    trial_.undo(0);
    const bool enough = cut <= 1 || pivots.size() > 2 || trial_.work >= effort_.comparing;
    if (outcome != Outcome::kRuledOut && enough) break;
  }
  trial_.apply(best);
  if (outcome == Outcome::kDone) repair();
  return outcome;
}

}  // namespace fastlingam
