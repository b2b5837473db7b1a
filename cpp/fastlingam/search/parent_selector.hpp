// Choosing one variable's parents, whatever its score.
#pragma once

#include "fastlingam/regression/joint_stepwise.hpp"
#include "fastlingam/score/cache.hpp"
#include "fastlingam/score/penalty.hpp"
#include "fastlingam/search/candidate_sets.hpp"

namespace fastlingam {

/// It sweeps the score's Gram, and then asks for the likelihood of what it chose: once for each set
/// of parents. Any number of threads may use it.
class ParentSelector {
 public:
  /// A change of the penalty puts the families made before it out of date.
  ParentSelector(const Samples& samples, const LocalScores& scores, const Penalty& penalty,
                 const Constraints& constraints, const CandidateSets& candidate_sets,
                 Context& context);

  const Samples& samples() const { return samples_; }
  /// Of all the groups.
  Index rows() const { return rows_; }
  const LocalScores& scores() const { return scores_; }
  const Penalty& penalty() const { return penalty_; }
  const Constraints& constraints() const { return constraints_; }
  const CandidateSets& candidate_sets() const { return candidate_sets_; }

  /// With exactly these parents.
  FamilyPointer make(Index target, const Indices& parents) const;

  /// Stepwise selection among the candidates that the trial puts earlier. It starts from those of
  /// `start` that are earlier, and keeps the required parents and the `forced` one, if any.
  FamilyPointer select(Trial& trial, Index target, const Indices& start, Index forced = -1) const;

  /// Tries doubtful edges in and out, judged by the full likelihood. Returns null if no change
  /// helps.
  FamilyPointer refine(Trial& trial, const Family& family, Index forced = -1) const;

  /// The earlier candidates with a z-score above 2 in the regression on all of them. They are a
  /// second start, for when effects cancel.
  Indices promising(const Trial& trial, Index target) const;

  /// The parents, and a few more that are worth a try. Edges that pay only together are found by
  /// starting from these.
  Indices overgrown(const Trial& trial, const Family& family) const;

  /// The squared partial correlation with the target of each of `others`, given the parents.
  std::vector<double> partial_r2s(const Family& family, const Indices& others) const;

  /// As in LocalScore. An exogenous column is its own residual.
  const double* residual(Index group, Index column, const Indices& parents) const;

 private:
  using Spare = std::unique_ptr<Gram>;
  /// The Gram of the target's candidates, or if that lacks any of the columns, a new one in
  /// `spare`.
  const Gram& covering(Index target, const Indices& columns, Spare& spare) const;
  double score(const Gram& gram, Index target, const Indices& parents) const;
  template <class Fit>
  FamilyPointer finish(const Gram& gram, Index target, Fit& fit) const;
  template <class Fit, class Test>
  void drop_unobserved(const Gram& gram, Index target, Fit& fit, const Test& is_forced) const;
  double scoring_work(Index parents) const;

  const Samples& samples_;
  const LocalScores& scores_;
  const Penalty& penalty_;
  const Constraints& constraints_;
  const CandidateSets& candidate_sets_;
  Context& context_;
  Index rows_;
  /// By variable.
  Indices max_parents_;
  /// By column. Those of a set of parents add up to its key in the cache.
  std::vector<std::uint64_t> digests_;
  mutable ScoreCache<double> cache_;
};

}  // namespace fastlingam
