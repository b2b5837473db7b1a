#include "fastlingam/search/order_search.hpp"

#include <utility>

#include "fastlingam/score/tuning.hpp"
#include "fastlingam/search/missing_candidates.hpp"
#include "fastlingam/search/scan.hpp"

namespace fastlingam {

OrderSearch::OrderSearch(const Samples& samples, LocalScores scores, const Knowledge& knowledge,
                         Context& context)
    : samples_(samples),
      scores_(std::move(scores)),
      knowledge_(knowledge),
      context_(context),
      progress_(context, 5 + tuning::kMaxExpansions + tuning::kMaxReversalPasses),
      constraints_(knowledge, length(scores_), samples.at(0).cols()),
      penalty_(scores_),
      candidate_sets_(samples, scores_, constraints_, context),
      selector_(samples, scores_, penalty_, constraints_, candidate_sets_, context),
      state_(constraints_, context),
      reinserted_at_(scores_.size(), -1),
      chosen_at_(scores_.size(), -1),
      looked_ahead_at_(scores_.size(), -1),
      reversals_(scores_.size()) {}

Effort OrderSearch::effort_for(Index trials) const {
  const double share = tuning::kSpareWork / real(std::max(trials, Index{1}));
  return {refining_ ? tuning::kSharesForRefining * share : 0, tuning::kSharesForRepairing * share,
          tuning::kSharesForComparing * share};
}

// A change far away seldom matters, so it counts only where trying again is cheap.
Indices OrderSearch::due(const Indices& done_at) const {
  const bool cheap = reinsertion_work_ * real(length(order())) < tuning::kSpareWork;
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
    if (samples_[0].correlation.size() > 0) starts.push_back(selector_.promising(trial, v));
    if (present != nullptr && refining_) starts.push_back(selector_.overgrown(trial, *present));
    if (present != nullptr && !candidate_sets_.is_complete()) starts.push_back(present->parents);
    if (keeping) chosen[k] = selector_.make(v, parents(v));
    for (const Indices& from : starts) {
      FamilyPointer found = selector_.select(trial, v, from);
      FamilyPointer refined = refining_ ? selector_.refine(trial, *found) : nullptr;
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
  const double rows = real(selector_.rows());
  if (selector_.rows() <= constraints_.columns()) penalty *= rows / (rows - 4);
  refining_ = refining;
  penalty_.set(penalty * dispersion(), refining);
  choose_all_parents();
}

void OrderSearch::choose_all_parents() {
  choose_parents(order(), false);
  std::fill(reinserted_at_.begin(), reinserted_at_.end(), -1);
  for (auto& own : reversals_) own.clear();
}

/// With its parents, in increasing order.
Indices OrderSearch::earlier_candidates(Index variable) const {
  Indices earlier = parents(variable);
  for (const Index other : candidate_sets_.gram(variable).members()) {
    if (best().keys[other] < best().keys[variable]) earlier.push_back(other);
  }
  return distinct(std::move(earlier));
}

/// Those of the edges from the others, as if each had one weight. The slightest are left out.
std::vector<double> OrderSearch::squared_scores(Index variable, const Indices& others) const {
  const LocalScore& own = *scores_[variable];
  std::vector<double> scores;
  const std::vector<double> partial_r2s = selector_.partial_r2s(*best().families[variable], others);
  const bool is_filled = has_filled_cells(samples_);
  for (Index k = 0; k < length(others); ++k) {
    const double gain = squared_score(partial_r2s[k], own.rows()) / 2 *
                        (is_filled ? observed_share(samples_, variable, others[k]) : 1);
    const double score = 2 * single_gain(gain / dispersion(), own.df());
    if (score > 1) scores.push_back(score);
  }
  return scores;
}

/// For the edges that are in no module.
double OrderSearch::adapted_penalty() const {
  std::vector<std::vector<double>> scores(order().size());
  context_.parallel_for(length(order()), 5e3, [&](Index v) {
    Indices earlier = earlier_candidates(v);
    const auto is_inner = [&](Index other) { return penalty_.share_module(v, other); };
    earlier.erase(std::remove_if(earlier.begin(), earlier.end(), is_inner), earlier.end());
    scores[v] = squared_scores(v, earlier);
  });
  return fastlingam::adapted_penalty(joined(scores), possible_edges(), selector_.rows());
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
      candidate_sets_.add(missing_candidates(best(), changed, selector_, context_)), true);
  return try_later_parents() || chosen;
}

bool OrderSearch::try_reinsertions() {
  const Effort effort = effort_for(length(order()));
  const Indices variables = due(reinserted_at_);
  const auto pass = state_.improve(variables, [&](Index v, Trial& trial) {
    const bool gains = Moves(selector_, trial, effort).reinsert(v);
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
    const bool gains = Moves(selector_, trial, {refining_ ? HUGE_VAL : 0}).add_later_parent(v);
    if (!gains) looked_ahead_at_[v] = state_.clock();
    return gains;
  };
  return state_.improve(due(looked_ahead_at_), attempt).improved;
}

/// Returns whether another is worth making.
bool OrderSearch::sweep(int number) {
  if (try_reinsertions() && number < tuning::kMaxSweeps) return true;
  const bool chosen = choose_parents(due(chosen_at_), true);
  return try_later_parents() || chosen;
}

void OrderSearch::descend(int first_sweep) {
  for (int number = first_sweep; number <= tuning::kMaxSweeps && sweep(number);) ++number;
}

/// The last try at reversing the edge, unless it is worth making again.
const OrderSearch::Reversal* OrderSearch::standing_reversal(Arrow edge, Index edges) const {
  for (const Reversal& last : reversals_[edge.effect]) {
    if (last.cause != edge.cause) continue;
    const auto changed = [&](Index v) { return state_.changed_at(v) > last.tried_at; };
    const bool cheap = reversal_work_ * real(edges) < tuning::kSpareWork;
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
        Moves(selector_, trial, effort).force_edge({effect, cause}, false);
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
  const double penalty = initial_penalty(constraints_.pairs());
  const auto begin_from = [&](const Indices& order) {
    state_.set_keys(constraints_.keys_near(order));
    set_penalty(penalty, false);
  };
  if (candidate_sets_.is_complete() && initial_order) return begin_from(initial_order());

  Indices order = canonical_columns(samples_[0], context_).order;
  order.erase(std::remove_if(order.begin(), order.end(), [&](Index j) { return j >= size; }),
              order.end());
  penalty_.set(penalty, false);
  const double least = penalty_.partial_r2_at(tuning::kShareInFirstScan);
  std::vector<CandidateList> candidates = scan_residuals(best(), order, least, selector_, context_);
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

  const double density = real(length(best().edges())) / real(size);
  if (initial_order && real(size) < tuning::kCostOfPoorOrder * square(density)) {
    begin_from(initial_order());
    expand();
  }
}

void OrderSearch::draft(const InitialOrder& initial_order) {
  start(initial_order);
  progress_.advance();
  // While the residuals stay correlated, more sweeps would mostly trade one accident for another.
  const bool goes_on = sweep(1);
  is_cut_short_ = residual_inflation() > 1;
  if (goes_on && !is_cut_short_) descend(2);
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
  if (is_cut_short_) {
    descend(2);
    allow_for_inflation();
  }
  repeat(tuning::kMaxExpansions, &OrderSearch::expand);
  // Reversals would take most of the time in such a table, for directions that nobody may trust.
  const int passes = inflation_ > 1 ? 0 : 1;
  repeat(passes, &OrderSearch::try_reversals);
  for (int round = 0; round < tuning::kMaxModuleRounds && adopt_modules(); ++round) descend();

  set_penalty(adapted_penalty(), true);
  expand();
  progress_.advance();
  descend();
  progress_.advance();
  restart();
  repeat(passes * tuning::kMaxReversalPasses, &OrderSearch::try_reversals);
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
  const bool done = Moves(selector_, trial, effort).force_edge(edge, true) == Moves::Outcome::kDone;
  return done ? trial.loss() : HUGE_VAL;
}

std::vector<double> OrderSearch::reversal_costs(const std::vector<Arrow>& edges) {
  const Effort effort = inflation_ > 1 ? Effort() : effort_for(length(edges));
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
