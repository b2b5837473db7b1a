// The few variables that each one has anything to do with.
#pragma once

#include "fastlingam/score/local_score.hpp"
#include "fastlingam/search/constraints.hpp"
#include "fastlingam/search/rare_values.hpp"

namespace fastlingam {

/// Each variable's candidates for parents, and its neighbours: the variables that are its
/// candidates, or have it as one. A move passes all others for nothing.
class CandidateSets {
 public:
  /// A small table has every allowed edge as a candidate, and a larger one only the required ones.
  CandidateSets(const Samples& samples, const LocalScores& scores, const Constraints& constraints,
                Context& context);

  /// How many candidates one look at all the columns may give a variable.
  Index quota() const { return quota_; }
  bool is_complete() const { return quota_ >= constraints_.columns() - 1; }

  /// Among the candidates and the variable itself.
  const Gram& gram(Index variable) const { return *grams_[variable]; }
  const Indices& neighbours(Index variable) const { return neighbours_[variable]; }
  bool has(Arrow edge) const { return contains(gram(edge.effect).members(), edge.cause); }

  /// Gives each column the strongest of its candidates, and it to them where they have room.
  /// Returns the variables that gained any.
  Indices add(std::vector<CandidateList> candidates);
  /// Adds exactly these, by effect, where the knowledge allows them and they are no accident.
  Indices add_causes(const std::vector<Indices>& causes);
  void remove(Arrow edge);
  void release(Index variable) { grams_[variable].reset(); }

 private:
  const LocalScores& scores_;
  const Constraints& constraints_;
  Context& context_;
  Index quota_;
  RareValues rare_values_;
  std::vector<std::unique_ptr<Gram>> grams_;
  std::vector<Indices> neighbours_;
};

}  // namespace fastlingam
