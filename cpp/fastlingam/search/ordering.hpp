// The state of the search, and changes to it that are tried without touching it.
#pragma once

#include "fastlingam/search/family.hpp"

namespace fastlingam {

/// A graph, and an order that it follows. The order is that of one real key per column, so a
/// variable can move without any other being touched.
struct Ordering {
  std::vector<double> keys;
  /// By variable. Further columns are given: they come first, and have no family.
  std::vector<FamilyPointer> families;
  std::vector<Indices> children;
  /// The variables by key, as of the last call of `sort`.
  Indices order;

  Index variables() const { return length(families); }
  std::vector<Arrow> edges() const;
  double score() const;

  void set_family(FamilyPointer family);
  /// Brings `order` up to date, and spreads the keys evenly again. Each keeps its whole part.
  void sort();
};

/// A variable's new key, its new family, or both.
struct Change {
  Index variable;
  bool moved;
  double key;
  FamilyPointer family;
};

using Changes = std::vector<Change>;

/// An ordering as some changes would leave it, in time that follows those changes. A thread can
/// hold one at a time.
class Trial {
 public:
  explicit Trial(const Ordering& base);
  ~Trial() { undo(0); }
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;

  const Ordering& base() const { return base_; }
  double key(Index v) const {
    return *(latest_[v] < 0 ? &base_.keys[v] : &steps_.data()[latest_[v]].key);
  }
  bool precedes(Index early, Index late) const { return key(early) < key(late); }
  bool follows_parents(const Family& family) const;
  const Family& family(Index v) const {
    return latest_[v] < 0 ? *base_.families[v] : *steps_[latest_[v]].family;
  }
  /// How much worse than the base it scores.
  double loss() const { return steps_.empty() ? 0 : steps_.back().loss; }

  void move(Index variable, double key);
  void replace(FamilyPointer family);
  void apply(const Changes& changes);

  Index steps() const { return length(steps_); }
  /// What the steps from `begin` up to `end` come to.
  Changes changes(Index begin, Index end) const;
  Changes changes() const { return changes(0, steps()); }
  /// Keeps only the first `count` steps.
  void undo(Index count);

  /// The rough time spent on it, in nanoseconds. It is counted and not measured, so that limits on
  /// it give the same result on any machine.
  double work = 0;

 private:
  struct Step {
    Index variable;
    double key;
    const Family* family;
    /// Set if this step changed the family, and otherwise it changed the key.
    FamilyPointer owned;
    double loss;
    std::int32_t previous;
  };

  void record(Index variable, double key, const Family& family, FamilyPointer owned);

  const Ordering& base_;
  std::vector<Step> steps_;
  /// By column: its last step, or -1.
  std::int32_t* latest_;
};

}  // namespace fastlingam
