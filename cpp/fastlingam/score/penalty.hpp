// How much log-likelihood an edge must gain to be kept.
#pragma once

#include <cmath>

#include "fastlingam/score/local_score.hpp"

namespace fastlingam {

/// The squared partial correlation that raises the Gaussian log-likelihood by `gain`.
inline double partial_r2_of(double gain, Index rows) { return -std::expm1(-2 * gain / real(rows)); }

/// The square of the z-score that goes with a squared partial correlation.
inline double squared_score(double partial_r2, Index rows) {
  return -real(rows) * std::log1p(-std::min(partial_r2, 1 - 1e-15));
}

/// The gain that an accident reaches with `df` weights as seldom as it reaches `gain` with one; and
/// the other way round.
double joint_gain(double gain, Index df);
double single_gain(double gain, Index df);

/// The penalty before anything is known about the edges, given how many are possible.
double initial_penalty(Index possible_edges);

/// The penalty at which an edge is about as likely to be real as to be an accident. It is low where
/// weak edges are common, and high where there are none. This is a local false discovery rate
/// (Efron et al. 2001).
///
/// The squared z-scores are those of dropping each edge that is present, and of adding each that is
/// absent. Possible edges beyond those listed count as weak.
double adapted_penalty(const std::vector<double>& squared_scores, Index possible_edges, Index rows);

/// What edges pay in a search, by the degrees of freedom and the rows of their effect's score.
class Penalty {
 public:
  /// One variable's. An edge pays above the first partial r², and is doubtful between the others.
  struct Thresholds {
    double paying = 0;
    double worth_trying = 0;
    double beyond_doubt = 0;
    /// In log-likelihood.
    double per_edge = 0;
  };

  explicit Penalty(const LocalScores& scores);

  /// Unless the search is `refining`, only edges that pay are worth trying.
  void set(double per_weight, bool refining);

  const Thresholds& thresholds(Index variable) const { return thresholds_[variable]; }
  /// Of so many parents, where the Gram is that variable's.
  double of(Index variable, const Gram& gram, Index parents) const;

  /// These two serve for all variables at once. They are those of one with the most rows.
  double per_edge() const { return thresholds_[typical_].per_edge; }
  /// The partial r² of an edge that has this share of the evidence that it needs.
  double partial_r2_at(double share) const { return partial_r2_at(share, *scores_[typical_]); }

 private:
  double partial_r2_at(double share, const LocalScore& score) const;

  const LocalScores& scores_;
  Index typical_ = 0;
  double min_per_weight_ = 0;
  double per_weight_ = 0;
  std::vector<Thresholds> thresholds_;
};

/// What parents pay beyond that where there are several groups. The joint penalty only guards
/// against accidents. An edge that is beyond doubt pays BIC's penalty for each group that has it,
/// so that an order gains from the groups that it lets go without.
double group_penalty(const Gram& gram, Index target, const Indices& parents);

}  // namespace fastlingam
