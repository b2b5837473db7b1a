// Choosing one variable's parents, and scoring the choice.
#pragma once

#include <mutex>
#include <optional>

#include "fastlingam/regression/joint_stepwise.hpp"
#include "fastlingam/score/column_likelihood.hpp"
#include "fastlingam/search/candidate_sets.hpp"

namespace fastlingam {

/// Any number of threads may use it. It works out the likelihood of each set of parents once.
/// Groups have the same parents, but their own weights and noise.
class Families {
 public:
  /// `raw` is null, or tables on which the model fails, and `samples` are their normal scores.
  /// Likelihoods are then Gaussian, and the shapes of the tables' own residuals only break ties.
  Families(const Samples& samples, const Constraints& constraints,
           const CandidateSets& candidate_sets, const Samples* raw, Context& context);

  const Samples& samples() const { return samples_; }
  /// Of all the groups.
  Index rows() const { return rows_; }
  const Constraints& constraints() const { return constraints_; }
  const CandidateSets& candidate_sets() const { return candidate_sets_; }

  /// Of an edge, with its weights in all the groups.
  double penalty() const { return penalty_; }
  /// The partial r² of an edge that has this share of the evidence that it needs.
  double partial_r2_at(double share) const;
  /// `penalty` is that of a single weight. Families made before this are out of date. With
  /// `doubting`, they also list the near misses that do not quite pay, for `refine` to try.
  void set_penalty(double penalty, bool doubting);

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

  /// A padded column, which lasts until this thread next scores a family or asks for another.
  const double* residual(Index group, Index target, const Indices& parents) const;

  bool uses_copula() const { return raw_ != nullptr; }
  bool has_ties(Index target) const;

 private:
  /// Likelihoods by a 64-bit digest of the parents.
  class Shelf {
   public:
    std::optional<double> find(std::uint64_t digest);
    void put(std::uint64_t digest, double value, Index room);

   private:
    std::pair<std::uint64_t, double>& slot(std::uint64_t digest);

    std::mutex mutex_;
    std::vector<std::pair<std::uint64_t, double>> slots_;
    Index used_ = 0;
  };

  using Spare = std::optional<Gram>;
  /// The target's own correlations, or if they lack any of the columns, new ones in `spare`.
  const Gram& covering(Index target, const Indices& columns, Spare& spare) const;
  const double* residual(const Gram& local, Index group, Index target,
                         const Indices& parents) const;
  double score(const Gram& local, Index target, const Indices& parents) const;
  FamilyPointer finish(const Gram& local, Index target, JointStepwise& fit) const;
  double cost(const Gram& local, Index target, const Indices& parents) const;
  double group_penalty(const Gram& local, Index target, const Indices& parents) const;
  double penalty_of(Index parents) const;
  double scoring_work(Index parents) const;

  const Samples& samples_;
  Index rows_;
  const Constraints& constraints_;
  const CandidateSets& candidate_sets_;
  Context& context_;
  const Samples* raw_;
  std::vector<ColumnLikelihood> likelihoods_;
  std::vector<std::uint64_t> digests_;
  mutable std::vector<Shelf> shelves_;
  Index most_parents_;
  double single_penalty_ = 0;
  double penalty_ = 0;
  /// An edge pays above the first of these strengths. Between the other two it is doubtful.
  double paying_ = 0;
  double worth_trying_ = 0;
  double beyond_doubt_ = 0;
};

}  // namespace fastlingam
