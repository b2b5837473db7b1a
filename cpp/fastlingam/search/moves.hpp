// Changes to a causal order, and what they do to its graph and its score.
#pragma once

#include "fastlingam/search/parent_selector.hpp"

namespace fastlingam {

/// How much a trial may do beyond what it must. Each amount is of Trial::work.
struct Effort {
  /// Up to this, the full likelihood decides doubtful edges, at several times the cost.
  double refining = 0;
  /// Up to this, reinsertions repair a reversal that came close.
  double repairing = 0;
  /// Up to this, a reversal that can be made in two ways is made in both.
  double comparing = 0;
};

/// The moves of one trial.
class Moves {
 public:
  Moves(const ParentSelector& selector, Trial& trial, Effort effort);

  /// Tries a variable along the order, as BOSS does (Andrews et al. 2023), and leaves it where the
  /// score is least. Returns whether it moved.
  bool reinsert(Index variable);

  /// Gives a fresh trial the variable's strongest parent that comes later but is no descendant.
  bool add_later_parent(Index variable);

  enum class Outcome : char { kDone, kGivenUp, kRuledOut };

  /// Gives a fresh trial this edge, moving as little else as possible, and then repairs it. Unless
  /// the loss is `wanted` for its own sake, it gives up once that is sure to be large.
  Outcome force_edge(Arrow edge, bool wanted);

 private:
  Index forced_parent(Index variable) const {
    return variable == forced_.effect ? forced_.cause : -1;
  }
  /// Near a half, but never the same for two variables, so that they get different keys in one gap.
  double share_of(Index variable) const {
    return 0.4 + 0.2 * trial_.base().keys[variable] / (1 + trial_.base().keys[variable]);
  }
  void reselect(Index variable);
  void refine(Index variable);
  void reinsert_one_way(Index variable, int direction, double& best_loss, Changes& best);
  /// Moves the cause's ancestors that are after the pivot, and the effect's descendants that are
  /// not, past each other.
  Outcome tuck(double pivot, bool wanted);
  bool line_up_at(double pivot, const Indices& moving, const Indices& members);
  void repair();

  const ParentSelector& selector_;
  const Constraints& constraints_;
  const CandidateSets& candidate_sets_;
  Trial& trial_;
  Effort effort_;
  /// A trial stops once it is this much worse than its best.
  double hopeless_;
  Arrow forced_;
};

}  // namespace fastlingam
