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

/// The share of all the groups' rows that observe both columns. It is never quite 0.
double observed_share(const Samples& samples, Index first, Index second);

/// Variables whose edges among each other pay a penalty of their own.
struct Module {
  Indices members;
  double per_weight = 0;
};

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
  /// They are disjoint, and last until the next call. Their edges never pay more than others.
  void set_modules(std::vector<Module> modules);

  const std::vector<Module>& modules() const { return modules_; }
  bool is_in_module(Index column) const {
    return column < length(module_of_) && module_of_[column] >= 0;
  }
  bool share_module(Index variable, Index column) const {
    return is_in_module(variable) && is_in_module(column) &&
           module_of_[variable] == module_of_[column];
  }

  /// For the parents from outside its module, if it has one; and for any one parent.
  const Thresholds& thresholds(Index variable) const { return thresholds_[variable]; }
  const Thresholds& thresholds(Index variable, Index parent) const {
    return (share_module(variable, parent) ? inner_thresholds_ : thresholds_)[variable];
  }
  /// The Gram is that variable's. Filled cells repeat the evidence of the observed ones, so an edge
  /// pays in inverse proportion to the rows that observe it.
  double of(Index variable, const Gram& gram, const Indices& parents) const;

  /// Outside the modules.
  double per_weight() const { return per_weight_; }
  /// These two serve for all variables at once. They are those of one with the most rows.
  double per_edge() const { return thresholds_[typical_].per_edge; }
  /// The partial r² of an edge that has this share of the evidence that it needs.
  double partial_r2_at(double share) const;

 private:
  const LocalScores& scores_;
  Index typical_ = 0;
  double min_per_weight_ = 0;
  double per_weight_ = 0;
  bool refining_ = false;
  std::vector<Thresholds> thresholds_;
  std::vector<Module> modules_;
  /// By variable, and empty until there are modules. A variable in none has -1.
  Indices module_of_;
  std::vector<Thresholds> inner_thresholds_;
};

/// What parents pay beyond that where there are several groups. The joint penalty only guards
/// against accidents. An edge that is beyond doubt pays BIC's penalty for each group that has it,
/// so that an order gains from the groups that it lets go without.
double group_penalty(const Gram& gram, Index target, const Indices& parents);

}  // namespace fastlingam
