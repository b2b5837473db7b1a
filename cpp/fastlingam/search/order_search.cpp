#include "fastlingam/search/order_search.hpp"

#include <utility>

#include "fastlingam/score/penalty.hpp"
#include "fastlingam/search/missing_candidates.hpp"
#include "fastlingam/search/scan.hpp"

namespace fastlingam {
namespace {

// Every accepted move lowers the score, so these caps only bound the time.
constexpr int kMaxSweeps = 6;
constexpr int kMaxReversalPasses = 2;
constexpr int kMaxExpansions = 2;
// The work that one pass over all variables or edges may add to what it must do. A small graph is
// searched thoroughly within it and a large one hardly notices it, with no step in between.
constexpr double kSpareWork = 3e7;

}  // namespace

OrderSearch::OrderSearch(const Samples& samples, Index variables, const Knowledge& knowledge,
                         const Samples* raw, Context& context)
    : samples_(samples),
      knowledge_(knowledge),
      context_(context),
      progress_(context, 5 + kMaxExpansions + kMaxReversalPasses),
      constraints_(knowledge, variables, samples.at(0).cols()),
      candidate_sets_(samples, constraints_, context),
      families_(samples, constraints_, candidate_sets_, raw, context),
      state_(constraints_, context),
      reinserted_at_(variables, -1),
      chosen_at_(variables, -1),
      looked_ahead_at_(variables, -1),
      reversals_(variables) {}

// Few trials use all that they may, so each may have several times its share.
Effort OrderSearch::effort_for(Index trials) const {
  const double share = kSpareWork / real(std::max(trials, Index{1}));
  return {refining_ ? 4 * share : 0, 16 * share, 2 * share};
}

// A change far away seldom matters, so it counts only where trying again is cheap.
Indices OrderSearch::due(const Indices& done_at) const {
  const bool cheap = reinsertion_work_ * real(length(order())) < kSpareWork;
  Indices variables;
  for (const Index v : order()) {
    if ((cheap ? state_.clock() : state_.dirty_at(v)) > done_at[v]) variables.push_back(v);
  }
  return variables;
}

/// Stepwise selection can stall, so it has several starts. With `keeping`, the present parents
/// compete too. Returns whether any changed.
bool OrderSearch::choose_parents(const Indices& variables, bool keeping) {
  std::vector<FamilyPointer> chosen(variables.size());
  context_.parallel_for(length(variables), kTrialCost, [&](Index k) {
    const Index v = variables[k];
    const Family* present = best().families[v].get();
    Trial trial(best());
    std::vector<Indices> starts{{}};
    if (samples_[0].correlation.size() > 0) starts.push_back(families_.promising(trial, v));
    if (present != nullptr && refining_) starts.push_back(families_.overgrown(trial, *present));
    if (present != nullptr && !candidate_sets_.is_complete()) starts.push_back(present->parents);
    if (keeping) chosen[k] = families_.make(v, parents(v));
    for (const Indices& from : starts) {
      FamilyPointer found = families_.select(trial, v, from);
      FamilyPointer refined = refining_ ? families_.refine(trial, *found) : nullptr;
      if (refined) found = std::move(refined);
      if (!chosen[k] || found->score < chosen[k]->score - kNegligible) chosen[k] = std::move(found);
    }
  });
  const bool changed = state_.adopt(std::move(chosen));
  for (const Index v : variables) {
    chosen_at_[v] = state_.clock();
    looked_ahead_at_[v] = -1;
  }
  return changed;
}

void OrderSearch::set_penalty(double penalty, bool refining) {
  // A regression's own terms inflate its gains, which matters when few rows choose among many.
  const double rows = real(families_.rows());
  if (families_.rows() <= constraints_.columns()) penalty *= rows / (rows - 4);
  if (families_.uses_copula()) penalty = std::max(penalty, std::log(rows));
  refining_ = refining;
  families_.set_penalty(penalty, refining);
  choose_all_parents();
}

void OrderSearch::choose_all_parents() {
  choose_parents(order(), false);
  std::fill(reinserted_at_.begin(), reinserted_at_.end(), -1);
  for (auto& own : reversals_) own.clear();
}

double OrderSearch::adapted_penalty() const {
  std::vector<std::vector<double>> scores(order().size());
  context_.parallel_for(length(order()), 5e3, [&](Index v) {
    Indices earlier = parents(v);
    for (const Index other : candidate_sets_.correlations(v).members()) {
      if (best().keys[other] < best().keys[v]) earlier.push_back(other);
    }
    for (const double partial_r2 : families_.partial_r2s(*best().families[v], distinct(earlier))) {
      const double score =
          2 * single_gain(squared_score(partial_r2, families_.rows()) / 2, length(samples_));
      if (score > 1) scores[v].push_back(score);
    }
  });
  return fastlingam::adapted_penalty(joined(scores), constraints_.possible_edges(best()),
                                     families_.rows());
}

/// Finds new candidates, and returns whether they changed the graph.
bool OrderSearch::expand() {
  if (candidate_sets_.is_complete()) return false;
  Indices changed;
  for (const Index v : order()) {
    if (state_.changed_at(v) > scanned_at_) changed.push_back(v);
  }
  scanned_at_ = state_.clock();
  const bool chosen = choose_parents(
      candidate_sets_.add(missing_candidates(best(), changed, families_, context_)), true);
  return try_later_parents() || chosen;
}

bool OrderSearch::try_reinsertions() {
  const Effort effort = effort_for(length(order()));
  const Indices variables = due(reinserted_at_);
  const auto pass = state_.improve(variables, [&](Index v, Trial& trial) {
    const bool gains = Moves(families_, trial, effort).reinsert(v);
    if (!gains) reinserted_at_[v] = state_.clock();
    return gains;
  });
  if (!variables.empty()) reinsertion_work_ = pass.mean_work;
  return pass.improved;
}

/// An edge that runs against the order may be out of a reinsertion's reach, though it closes no
/// cycle.
bool OrderSearch::try_later_parents() {
  const auto attempt = [&](Index v, Trial& trial) {
    const bool gains = Moves(families_, trial, {refining_ ? HUGE_VAL : 0}).add_later_parent(v);
    if (!gains) looked_ahead_at_[v] = state_.clock();
    return gains;
  };
  return state_.improve(due(looked_ahead_at_), attempt).improved;
}

void OrderSearch::descend() {
  for (int sweep = 1; sweep <= kMaxSweeps; ++sweep) {
    if (try_reinsertions() && sweep < kMaxSweeps) continue;
    const bool chosen = choose_parents(due(chosen_at_), true);
    if (!try_later_parents() && !chosen) return;
  }
}

/// The last try at reversing the edge, unless it is worth making again.
const OrderSearch::Reversal* OrderSearch::standing_reversal(Arrow edge, Index edges) const {
  for (const Reversal& last : reversals_[edge.effect]) {
    if (last.cause != edge.cause) continue;
    const auto changed = [&](Index v) { return state_.changed_at(v) > last.tried_at; };
    const bool cheap = reversal_work_ * real(edges) < kSpareWork;
    const bool stale = cheap ? state_.clock() > last.tried_at
                             : std::any_of(last.touched.begin(), last.touched.end(), changed);
    return stale || last.loss < -kNegligible ? nullptr : &last;
  }
  return nullptr;
}

/// A reversal followed by repairs reaches orders that no single reinsertion does.
bool OrderSearch::try_reversals() {
  const std::vector<Arrow> edges = best().edges();
  const Effort effort = effort_for(length(edges));
  std::vector<Reversal> results(edges.size());
  context_.parallel_for(length(edges), 100, [&](Index k) {
    if (const Reversal* last = standing_reversal(edges[k], length(edges))) results[k] = *last;
  });
  Indices untried;
  for (Index k = 0; k < length(edges); ++k) {
    if (results[k].cause < 0) untried.push_back(k);
  }
  const auto pass = state_.improve(untried, [&](Index k, Trial& trial) {
    const auto [cause, effect] = edges[k];
    if (!best().families[effect]->has(cause)) return false;
    const Moves::Outcome outcome =
        Moves(families_, trial, effort).force_edge({effect, cause}, false);
    const bool done = outcome == Moves::Outcome::kDone;
    results[k] = {cause, outcome, done ? trial.loss() : HUGE_VAL, state_.clock(), {cause, effect}};
    for (const Change& change : trial.changes()) {
      if (change.family) results[k].touched.push_back(change.variable);
    }
    return done;
  });
  if (!untried.empty()) reversal_work_ = pass.mean_work;
  for (auto& own : reversals_) own.clear();
  for (Index k = 0; k < length(edges); ++k) {
    reversals_[edges[k].effect].push_back(std::move(results[k]));
  }
  return pass.improved;
}

void OrderSearch::start(const InitialOrder& initial_order) {
  const Index size = constraints_.variables();
  const double penalty =
      initial_penalty(size * (size - 1) / 2 + size * (constraints_.columns() - size));
  const auto begin_from = [&](const Indices& order) {
    state_.set_keys(constraints_.keys_near(order));
    set_penalty(penalty, false);
  };
  if (candidate_sets_.is_complete() && initial_order) return begin_from(initial_order());

  Indices order = canonical_columns(samples_[0], context_).order;
  order.erase(std::remove_if(order.begin(), order.end(), [&](Index j) { return j >= size; }),
              order.end());
  families_.set_penalty(penalty, false);
  std::vector<Candidates> candidates =
      scan_residuals(best(), order, families_.partial_r2_at(0.1), families_, context_);
  // Correlations pile up downstream, so the variables with the least of them come first.
  std::vector<double> totals(size, 0);
  context_.parallel_for(size, 500, [&](Index v) {
    std::sort(candidates[v].begin(), candidates[v].end(), stronger);
    for (const Candidate& candidate : candidates[v]) totals[v] += candidate.partial_r2;
  });
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return totals[a] < totals[b]; });
  candidate_sets_.add(std::move(candidates));
  begin_from(order);

  // Per variable, the initial order costs about as much as there are variables, and improving a
  // poor order as the square of the number of parents.
  if (initial_order && real(size) < 6 * square(real(length(best().edges())) / real(size))) {
    begin_from(initial_order());
    expand();
  }
}

void OrderSearch::draft(const InitialOrder& initial_order) {
  start(initial_order);
  progress_.advance();
  descend();
  progress_.advance();
}

void OrderSearch::finish() {
  const auto repeat = [&](int most, bool (OrderSearch::*step)()) {
    bool helps = true;
    for (int round = 0; round < most; ++round) {
      helps = helps && (this->*step)();
      if (helps) descend();
      progress_.advance();
    }
  };
  repeat(kMaxExpansions, &OrderSearch::expand);
  repeat(1, &OrderSearch::try_reversals);

  set_penalty(adapted_penalty(), true);
  expand();
  progress_.advance();
  descend();
  progress_.advance();
  restart();
  repeat(kMaxReversalPasses, &OrderSearch::try_reversals);
  remove_absent_paths();
}

void OrderSearch::release() {
  context_.parallel_for(length(reversals_), 2e3, [&](Index v) {
    reversals_[v].clear();
    candidate_sets_.release(v);
    state_.release(v);
  });
}

double OrderSearch::loss_with(Arrow edge, Effort effort) const {
  Trial trial(best());
  const bool done = Moves(families_, trial, effort).force_edge(edge, true) == Moves::Outcome::kDone;
  return done ? trial.loss() : HUGE_VAL;
}

std::vector<double> OrderSearch::reversal_costs(const std::vector<Arrow>& edges) {
  const Effort effort = effort_for(length(edges));
  std::vector<double> costs(edges.size());
  context_.parallel_for(length(edges), kTrialCost, [&](Index k) {
    const auto [cause, effect] = edges[k];
    const Reversal* last = standing_reversal(edges[k], length(edges));
    const bool known = last != nullptr && last->outcome != Moves::Outcome::kGivenUp;
    costs[k] = known ? last->loss : loss_with({effect, cause}, effort);
    if (!best().families[effect]->has(cause) && std::isfinite(costs[k]))
      costs[k] -= loss_with(edges[k], effort);
  });
  return costs;
}

}  // namespace fastlingam
