// The best model so far, and the one way in which it changes.
#pragma once

#include "fastlingam/runtime/context.hpp"
#include "fastlingam/search/constraints.hpp"

namespace fastlingam {

/// The rough time of one trial, in nanoseconds.
inline constexpr double kTrialCost = 5e4;

/// Trials are made in batches, on many threads, against one state. What they propose is then merged
/// in a fixed order, which takes no regression. So the thread count changes nothing.
class SearchState {
 public:
  SearchState(const Constraints& constraints, Context& context);

  const Ordering& best() const { return best_; }
  /// It advances with each change, and its readings tell what is out of date.
  Index clock() const { return clock_; }
  /// When the variable's parents last changed.
  Index changed_at(Index variable) const { return changed_at_[variable]; }
  /// The same, or when those of one of its children did.
  Index dirty_at(Index variable) const { return dirty_at_[variable]; }

  /// The families must be chosen again afterwards.
  void set_keys(std::vector<double> keys);
  /// Goes back to an earlier state.
  void restore(const Ordering& earlier);
  /// Takes families that follow the order. Returns whether any has other parents than before.
  bool adopt(std::vector<FamilyPointer> families);

  /// Works on a fresh trial, and returns whether to propose it.
  using Attempt = std::function<bool(Index item, Trial& trial)>;
  struct Pass {
    bool improved = false;
    double mean_work = 0;
  };
  /// Makes an attempt at each item, and merges those that gain. One that clashes with an earlier
  /// one of its batch is made again in a later batch.
  Pass improve(const Indices& items, const Attempt& attempt);

  void release(Index variable) { best_.families[variable].reset(); }

 private:
  bool merge(const Changes& changes);
  void set_family(FamilyPointer family);

  const Constraints& constraints_;
  Context& context_;
  Ordering best_;
  Index clock_ = 0;
  Indices changed_at_;
  Indices dirty_at_;
};

}  // namespace fastlingam
