#include "fastlingam/search/state.hpp"

#include <utility>

#include "fastlingam/score/tuning.hpp"

namespace fastlingam {

SearchState::SearchState(const Constraints& constraints, Context& context)
    : constraints_(constraints),
      context_(context),
      changed_at_(constraints.variables(), 0),
      dirty_at_(constraints.columns(), 0) {
  best_.families.resize(constraints.variables());
  best_.children.resize(constraints.columns());
}

void SearchState::set_keys(std::vector<double> keys) {
  best_.keys = std::move(keys);
  best_.sort();
}

void SearchState::restore(const Ordering& earlier) {
  ++clock_;
  for (const FamilyPointer& family : earlier.families) set_family(family);
  best_.keys = earlier.keys;
  best_.order = earlier.order;
}

void SearchState::set_family(FamilyPointer family) {
  const Index v = family->target;
  const Family* old = best_.families[v].get();
  if (old != nullptr && old->parents != family->parents) {
    changed_at_[v] = dirty_at_[v] = ++clock_;
    for (const Family* own : {old, family.get()}) {
      for (const Index parent : own->parents) dirty_at_[parent] = clock_;
    }
  }
  best_.set_family(std::move(family));
}

bool SearchState::adopt(std::vector<FamilyPointer> families) {
  const Index began = clock_;
  // Most have the parents that they had, and concern no other variable.
  context_.parallel_for(length(families), 300, [&](Index k) {
    FamilyPointer& old = best_.families[families[k]->target];
    if (old && old->parents == families[k]->parents) old = std::exchange(families[k], nullptr);
  });
  for (FamilyPointer& family : families) {
    if (family) set_family(std::move(family));
  }
  return clock_ > began;
}

// The changes were worked out before others of their batch were merged, so each family is judged
// again against the one that is now in its place.
bool SearchState::merge(const Changes& changes) {
  Trial trial(best_);
  for (const Change& change : changes) {
    if (change.moved) trial.move(change.variable, change.key);
  }
  for (const Change& change : changes) {
    const Family& current = *best_.families[change.variable];
    const bool stands = trial.follows_parents(current);
    if (change.family && trial.follows_parents(*change.family) &&
        (!stands || change.family->score < current.score - kNegligible)) {
      trial.replace(change.family);
    } else if (!stands) {
      return false;
    }
  }
  if (trial.loss() > -kNegligible) return false;
  for (const Change& change : changes) {
    const Index v = change.variable;
    if (!change.moved) continue;
    if (!constraints_.is_within_limits(trial, v)) return false;
    for (const Index child : best_.children[v]) {
      if (!trial.precedes(v, child) && trial.family(child).has(v)) return false;
    }
  }

  ++clock_;
  for (Change& change : trial.changes()) {
    best_.keys[change.variable] = change.key;
    if (change.family) set_family(std::move(change.family));
  }
  return true;
}

SearchState::Pass SearchState::improve(const Indices& items, const Attempt& attempt) {
  struct Task {
    Index item;
    int attempts;
  };
  std::vector<Task> queue;
  queue.reserve(items.size());
  for (const Index item : items) queue.push_back({item, 1});
  const Index size = std::max(tuning::kMinBatch,
                              std::max(length(items), best_.variables()) / tuning::kBatchesPerPass);
  std::vector<Changes> proposals(std::min(size, length(items)));
  std::vector<double> works(proposals.size());
  Pass pass;
  double work = 0;
  for (Index begin = 0, count = 0; begin < length(queue); begin += count) {
    count = std::min(size, length(queue) - begin);
    context_.parallel_for(count, kTrialCost, [&](Index k) {
      Trial trial(best_);
      const bool gains = attempt(queue[begin + k].item, trial) && trial.loss() < -kNegligible;
      proposals[k] = gains ? trial.changes() : Changes();
      works[k] = trial.work;
    });
    for (Index k = 0; k < count; ++k) {
      work += works[k];
      if (proposals[k].empty()) continue;
      const Task task = queue[begin + k];
      if (merge(proposals[k])) {
        pass.improved = true;
      } else if (task.attempts < tuning::kMaxAttempts) {
        queue.push_back({task.item, task.attempts + 1});
      }
    }
  }
  if (pass.improved) best_.sort();
  pass.mean_work = work / real(std::max(length(queue), Index{1}));
  return pass;
}

}  // namespace fastlingam
