#include "fastlingam/search/parent_selector.hpp"

#include <utility>

#include "fastlingam/runtime/random.hpp"
#include "fastlingam/score/block_gram.hpp"
#include "fastlingam/score/tuning.hpp"

namespace fastlingam {
namespace {

template <class Fit>
Fit& regression(const Gram& gram, Index target, const Indices& parents) {
  thread_local Fit fit;
  fit.reset(gram, gram.position_of(target));
  for (const Index parent : parents) fit.add(gram.position_of(parent));
  return fit;
}

/// Returns work(fit), for this thread's regression on the given parents.
template <class Work>
auto with_regression(const Gram& gram, Index target, const Indices& parents, const Work& work) {
  if (gram.blocks() != nullptr) return work(regression<BlockStepwise>(gram, target, parents));
  return work(regression<JointStepwise>(gram, target, parents));
}

using Level = double Penalty::Thresholds::*;
using Test = std::function<bool(Index)>;

/// A threshold has two values in a module, so the columns inside and those outside take turns.
template <class Fit>
void select_in_module(Level level, const Penalty& penalty, const Gram& gram, Index target, Fit& fit,
                      Index most_parents, const Test& allowed, const Test& forced) {
  const auto select_among = [&](bool inner) {
    const auto has_turn = [&](Index j) {
      return penalty.share_module(target, gram.members()[j]) == inner;
    };
    fit.select((inner ? penalty.thresholds(target, target) : penalty.thresholds(target)).*level,
               most_parents, [&](Index j) { return has_turn(j) && allowed(j); },
               [&](Index j) { return !has_turn(j) || forced(j); });
  };
  select_among(true);
  const Indices before = fit.parents();
  select_among(false);
  if (fit.parents() != before) select_among(true);
}

/// Stepwise selection at one of the penalty's thresholds.
template <class Fit, class Allowed, class Forced>
void select_at(Level level, const Penalty& penalty, const Gram& gram, Index target, Fit& fit,
               Index most_parents, Allowed allowed, Forced forced) {
  if (penalty.is_in_module(target)) {
    return select_in_module(level, penalty, gram, target, fit, most_parents, allowed, forced);
  }
  fit.select(penalty.thresholds(target).*level, most_parents, allowed, forced);
}

}  // namespace

ParentSelector::ParentSelector(const Samples& samples, const LocalScores& scores,
                               const Penalty& penalty, const Constraints& constraints,
                               const CandidateSets& candidate_sets, Context& context)
    : samples_(samples),
      scores_(scores),
      penalty_(penalty),
      constraints_(constraints),
      candidate_sets_(candidate_sets),
      context_(context),
      rows_(total_rows(samples)),
      digests_(constraints.columns()),
      cache_(length(scores),
             std::max(tuning::kMinCacheSlots, tuning::kCacheSlotsInAll / constraints.columns())) {
  for (Index v = 0; v < length(scores); ++v) {
    // With a choice of more columns than rows, a long enough regression would fit anything.
    const Index fewest = fewest_free_rows(candidate_sets.gram(v).samples());
    const bool is_wide = fewest <= constraints.columns();
    max_parents_.push_back(is_wide ? std::min(fewest - 3, scores[v]->rows() / 4) : fewest - 3);
  }
  Random random(0, 0);
  for (std::uint64_t& digest : digests_) digest = random.bits();
}

const Gram& ParentSelector::covering(Index target, const Indices& columns, Spare& spare) const {
  const Gram& own = candidate_sets_.gram(target);
  const auto is_member = [&](Index column) { return contains(own.members(), column); };
  if (std::all_of(columns.begin(), columns.end(), is_member)) return own;
  spare = scores_[target]->gram(distinct(joined<Index>({own.members(), columns})));
  return *spare;
}

const double* ParentSelector::residual(Index group, Index column, const Indices& parents) const {
  if (column >= length(scores_)) return samples_[group].values.col(column);
  Spare spare;
  return scores_[column]->residual(covering(column, parents, spare), parents, group);
}

double ParentSelector::score(const Gram& gram, Index target, const Indices& parents) const {
  std::uint64_t digest = 0;
  for (const Index parent : parents) digest += digests_[parent];
  const double lasting = cache_.get(target, digest, [&] {
    context_.poll();
    return scores_[target]->nll(gram, parents) + group_penalty(gram, target, parents);
  });
  return lasting + penalty_.of(target, gram, parents);
}

double ParentSelector::scoring_work(Index parents) const {
  return 3000 * real(length(samples_)) + real(rows_) * (2 + 0.25 * real(parents));
}

template <class Fit>
FamilyPointer ParentSelector::finish(const Gram& gram, Index target, Fit& fit) const {
  auto family = std::make_shared<Family>();
  family->target = target;
  family->parents = sorted(fit.parents());
  family->partial_r2s.reserve(family->parents.size());
  for (Index& parent : family->parents) {
    family->partial_r2s.push_back(static_cast<float>(fit.partial_r2(parent)));
    parent = gram.members()[parent];
  }
  thread_local CandidateList near_misses;
  if (length(near_misses) < gram.size()) near_misses.resize(gram.size());
  const double* gains = fit.gains().data();
  const Index* members = gram.members().data();
  const double scale = 1 / fit.residual_variance();
  const double worth_trying = penalty_.thresholds(target, target).worth_trying;
  Candidate* end = near_misses.data();
  for (Index j = 0, size = gram.size(); j < size; ++j) {
    *end = {members[j], gains[j] * scale};
    end += gains[j] * scale > worth_trying ? 1 : 0;
  }
  if (penalty_.is_in_module(target)) {
    end = std::remove_if(near_misses.data(), end, [&](const Candidate& candidate) {
      return candidate.partial_r2 <= penalty_.thresholds(target, candidate.variable).worth_trying;
    });
  }
  family->near_misses.assign(near_misses.data(), end);
  family->score = score(gram, target, family->parents);
  family->shape = family->score - penalty_.of(target, gram, family->parents) -
                  real(scores_[target]->rows()) / 2 * std::log(fit.residual_variance());
  return family;
}

FamilyPointer ParentSelector::make(Index target, const Indices& parents) const {
  Spare spare;
  const Gram& gram = covering(target, parents, spare);
  return with_regression(gram, target, parents,
                         [&](auto& fit) { return finish(gram, target, fit); });
}

/// Drops the parents whose evidence falls short once it is counted from the rows that observe them.
template <class Fit, class Test>
void ParentSelector::drop_unobserved(const Gram& gram, Index target, Fit& fit,
                                     const Test& is_forced) const {
  while (true) {
    std::pair<double, Index> weakest{0, -1};
    for (const Index j : fit.parents()) {
      const Index parent = gram.members()[j];
      const double gain = squared_score(fit.partial_r2(j), scores_[target]->rows()) / 2 *
                              observed_share(samples_, target, parent) -
                          penalty_.thresholds(target, parent).per_edge;
      if (gain < weakest.first && !is_forced(j)) weakest = {gain, j};
    }
    if (weakest.second < 0) return;
    const Indices others = without(fit.parents(), weakest.second);
    fit.reset(gram, gram.position_of(target));
    for (const Index j : others) fit.add(j);
  }
}

FamilyPointer ParentSelector::select(Trial& trial, Index target, const Indices& start,
                                     Index forced) const {
  const Indices& required = constraints_.required_parents(target);
  thread_local Indices parents;
  parents.clear();
  const auto keep = [&](Index parent) {
    if (trial.precedes(parent, target) && std::count(parents.begin(), parents.end(), parent) == 0) {
      parents.push_back(parent);
    }
  };
  for (const Index parent : start) keep(parent);
  for (const Index parent : required) keep(parent);
  if (forced >= 0) keep(forced);

  Spare spare;
  const Gram& gram = covering(target, parents, spare);
  const Indices& members = gram.members();
  const auto is_forced = [&](Index j) {
    return members[j] == forced || contains(required, members[j]);
  };
  return with_regression(gram, target, parents, [&](auto& fit) {
    select_at(
        &Penalty::Thresholds::paying, penalty_, gram, target, fit, max_parents_[target],
        [&, own = trial.key(target)](Index j) { return trial.key(members[j]) < own; }, is_forced);
    if (has_filled_cells(samples_)) drop_unobserved(gram, target, fit, is_forced);
    const Index count = length(fit.parents());
    trial.work += scoring_work(count) +
                  real(gram.size() * length(samples_)) * (10 + 0.1 * square(real(count)));
    return finish(gram, target, fit);
  });
}

// The correlations cannot tell a weak edge from an accident, but the noise's shape often can: a
// false parent blurs the residual, and a true one sharpens it.
FamilyPointer ParentSelector::refine(Trial& trial, const Family& family, Index forced) const {
  const Index target = family.target;
  CandidateList doubtful;
  for (const Candidate& candidate : family.near_misses) {
    if (trial.precedes(candidate.variable, target)) doubtful.push_back(candidate);
  }
  std::sort(doubtful.begin(), doubtful.end(), stronger);
  const Index room = std::clamp(max_parents_[target] - length(family.parents), Index{0},
                                tuning::kMaxNearMissesTried);
  if (length(doubtful) > room) doubtful.erase(doubtful.begin() + room, doubtful.end());
  for (Index k = 0; k < length(family.parents); ++k) {
    const Index parent = family.parents[k];
    if (family.partial_r2s[k] < penalty_.thresholds(target, parent).beyond_doubt &&
        parent != forced && !contains(constraints_.required_parents(target), parent)) {
      doubtful.emplace_back(parent, family.partial_r2s[k]);
    }
  }
  if (doubtful.empty()) return nullptr;
  std::sort(doubtful.begin(), doubtful.end(), stronger);

  Indices involved = family.parents;
  for (const Candidate& candidate : doubtful) involved.push_back(candidate.variable);
  Spare spare;
  const Gram& gram = covering(target, involved, spare);
  Indices parents = family.parents;
  double best = family.score;
  for (const Candidate& candidate : doubtful) {
    Indices toggled = parents;
    const auto position = std::lower_bound(toggled.begin(), toggled.end(), candidate.variable);
    if (position != toggled.end() && *position == candidate.variable) {
      toggled.erase(position);
    } else {
      toggled.insert(position, candidate.variable);
    }
    trial.work += scoring_work(length(toggled));
    const double found = score(gram, target, toggled);
    if (found > best - kNegligible) continue;
    best = found;
    parents = std::move(toggled);
  }
  if (parents == family.parents) return nullptr;
  return with_regression(gram, target, parents,
                         [&](auto& fit) { return finish(gram, target, fit); });
}

Indices ParentSelector::promising(const Trial& trial, Index target) const {
  const Gram& gram = candidate_sets_.gram(target);
  // A regression on all the blocks would cost more than the whole search.
  if (gram.blocks() != nullptr) return {};
  Indices earlier;
  for (const Index member : gram.members()) {
    if (trial.precedes(member, target)) earlier.push_back(member);
  }
  const auto& fit = regression<JointStepwise>(gram, target, earlier);
  const LocalScore& own = *scores_[target];
  const double least = 2 * joint_gain(2, own.df()) / real(own.rows() - length(earlier) + 3);
  const auto weak = [&](Index member) { return fit.partial_r2(gram.position_of(member)) <= least; };
  earlier.erase(std::remove_if(earlier.begin(), earlier.end(), weak), earlier.end());
  return earlier;
}

Indices ParentSelector::overgrown(const Trial& trial, const Family& family) const {
  Spare spare;
  const Gram& gram = covering(family.target, family.parents, spare);
  return with_regression(gram, family.target, family.parents, [&](auto& fit) {
    select_at(
        &Penalty::Thresholds::worth_trying, penalty_, gram, family.target, fit,
        std::min(max_parents_[family.target], length(family.parents) + tuning::kMaxNearMissesTried),
        [&](Index j) { return trial.precedes(gram.members()[j], family.target); },
        [](Index) { return false; });
    Indices parents;
    for (const Index j : fit.parents()) parents.push_back(gram.members()[j]);
    return parents;
  });
}

std::vector<double> ParentSelector::partial_r2s(const Family& family, const Indices& others) const {
  const Indices members = distinct(joined<Index>({{family.target}, family.parents, others}));
  const Gram& own = candidate_sets_.gram(family.target);
  Spare spare;
  if (!std::includes(own.members().begin(), own.members().end(), members.begin(), members.end())) {
    spare = scores_[family.target]->gram(members);
  }
  const Gram& gram = spare ? *spare : own;
  return with_regression(gram, family.target, family.parents, [&](const auto& fit) {
    std::vector<double> found;
    found.reserve(others.size());
    for (const Index other : others) found.push_back(fit.partial_r2(gram.position_of(other)));
    return found;
  });
}

}  // namespace fastlingam
