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

  /// One partner's harm, on its way to a tally.
  struct Entry {
    Bounds harm;
    float expected_before;
    float expected_now;
  };

  bool is_scored(Index candidate, Index partner) const {
    return (scored_(partner >> 6, candidate) >> (partner & 63) & 1) != 0;
  }
  void mark(Index candidate, Index partner) {
    scored_(partner >> 6, candidate) |= std::uint64_t{1} << (partner & 63);
  }

  void plan_partners(Index candidate, const Indices& remaining, double goal, Index most);
  void score_plans(const Indices& planners, const Candidates& candidates);
  Entry record(Index candidate, Index partner, Bounds harm);
  void count(Index candidate, const Entry& entry);
  void expect(Index candidate, Index partner, double harm);
  Index settle(const Indices& contenders, const Candidates& candidates, const Indices& remaining);

  PooledMeasure& measure_;
  Context& context_;
  /// The pairs that a batch needs to keep many threads busy. The answer is the same for any
  /// batches.
  Index idle_pairs_;
  Index partners_ = 0;  // of each candidate, in this step
  // These are indexed (partner, candidate).
  Eigen::MatrixXf expected_;
  Eigen::Matrix<std::uint64_t, Eigen::Dynamic, Eigen::Dynamic> scored_;  // in this step, a bit each
  Eigen::MatrixXf spread_;  // the distance between the bounds, for pairs scored in this step
  Vector expected_total_;
  std::vector<Tally> tallies_;
  std::vector<Pair> pairs_;
  std::vector<Entry> entries_;
};

}  // namespace fastlingam
