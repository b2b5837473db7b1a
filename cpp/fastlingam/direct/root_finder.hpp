#pragma once

#include "fastlingam/direct/pooled_measure.hpp"
#include "fastlingam/graph/knowledge.hpp"

namespace fastlingam {

/// Finds the candidate with the least total harm, without scoring most pairs.
///
/// Harms are non-negative, so a partial sum is a lower bound. Only the leader needs all its
/// partners; a rival needs just enough of them to pass the leader. A pair's harm changes little
/// from one step to the next, so its last value tells which partners to try first, and how many.
class RootFinder {
 public:
  RootFinder(PooledMeasure& measure, Index variables, Context& context);

  /// Ties go to the lowest index.
  Index find(const Candidates& candidates, const Indices& remaining);

  /// Regresses `chosen` out of the others, and adjusts the expectations that this outdates.
  void remove(Index chosen, const Indices& remaining);

 private:
  struct Tally {
    Bounds harm;          // over the partners scored in this step
    double recalled = 0;  // a lower bound on the total, from earlier steps
    double pending = 0;   // the expected harm of the others
    Index scored = 0;
    Index planned = 0;
    Index planned_before = 0;  // in the last step
    Index least_batch = 1;
    float mildest_planned = 0;
    Indices plan;

    double forecast() const { return std::max(recalled, harm.high + std::max(0.0, pending)); }
  };

  void plan_partners(Index candidate, const Indices& remaining, double goal, Index most);
  void score_plans(const Indices& planners, const Candidates& candidates);
  void record(Index candidate, Index partner, Bounds harm);
  void expect(Index candidate, Index partner, double harm);
  Index settle(const Indices& contenders, const Candidates& candidates, const Indices& remaining);

  PooledMeasure& measure_;
  Context& context_;
  int step_ = 0;
  Index partners_ = 0;  // of each candidate, in this step
  // These are indexed (partner, candidate).
  Eigen::MatrixXf expected_;
  Eigen::MatrixXi scored_in_step_;
  Eigen::MatrixXf spread_;  // the distance between the bounds, for pairs scored in this step
  Vector expected_total_;
  std::vector<Tally> tallies_;
  std::vector<Pair> pairs_;
};

}  // namespace fastlingam
