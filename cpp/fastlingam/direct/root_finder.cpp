#include "fastlingam/direct/root_finder.hpp"

#include <cstring>
#include <limits>
#include <utility>

#include "fastlingam/direct/close_call.hpp"

namespace fastlingam {
namespace {

// Covers the rounding of sums taken in different orders.
constexpr double kSummingSlack = 1 + 1e-9;
// Pairs are cheaper in one batch, so a rival plans a little more than it is expected to need.
constexpr double kPlanningMargin = 1.03;
// A positive harm is stored as at least this, which single precision can hold.
constexpr double kLeastHarm = 1e-30;

/// Sorts as an integer, with the most harmful first. The low half is the partner.
std::uint64_t sorting_key(float harm, Index partner) {
  std::uint32_t bits = 0;
  std::memcpy(&bits, &harm, sizeof(bits));
  return std::uint64_t{~bits} << 32 | static_cast<std::uint64_t>(partner);
}

}  // namespace

RootFinder::RootFinder(PooledMeasure& measure, Index variables, Context& context)
    : measure_(measure),
      context_(context),
      expected_(variables, variables),
      scored_in_step_(Eigen::MatrixXi::Zero(variables, variables)),
      spread_(variables, variables),
      expected_total_(variables),
      tallies_(variables) {
  context.parallel_for(variables, 5 * real(variables), [&](Index i) {
    for (Index j = 0; j < variables; ++j) {
      expected_(j, i) = i == j ? 0 : static_cast<float>(measure.guess(j, i));
    }
    expected_total_[i] = expected_.col(i).cast<double>().sum();
  });
}

Index RootFinder::find(const Candidates& candidates, const Indices& remaining) {
  if (candidates.eligible.size() == 1) return candidates.eligible.front();
  ++step_;
  for (const Index i : remaining) {
    Tally& tally = tallies_[i];
    tally.harm = {};
    tally.recalled = measure_.recall(i, candidates.unaffected);
    tally.pending = expected_total_[i];
    tally.scored = 0;
    tally.planned_before = std::exchange(tally.planned, 0);
    tally.least_batch = 1;
    scored_in_step_(i, i) = step_;
  }
  partners_ = length(remaining) - 1;
  const auto by_forecast = [&](Index a, Index b) {
    return tallies_[a].forecast() < tallies_[b].forecast();
  };
  Indices contenders;
  Indices rivals;
  while (true) {
    const Index leader =
        *std::min_element(candidates.eligible.begin(), candidates.eligible.end(), by_forecast);
    const double bar = tallies_[leader].forecast() * kSummingSlack;
    contenders.clear();
    rivals.clear();
    for (const Index i : candidates.eligible) {
      if (std::max(tallies_[i].harm.low, tallies_[i].recalled) > bar) continue;
      contenders.push_back(i);
      if (i != leader && tallies_[i].scored < partners_) rivals.push_back(i);
    }
    if (!rivals.empty()) {
      context_.parallel_for(length(rivals), 2 * real(partners_), [&](Index k) {
        const Tally& tally = tallies_[rivals[k]];
        plan_partners(rivals[k], remaining, kPlanningMargin * bar,
                      2 + std::max(2 * tally.scored, tally.planned_before * 3 / 2));
      });
      // A leader that was scored in the last step has a forecast worth acting on at once.
      if (tallies_[leader].scored == 0 && tallies_[leader].planned_before > 2) {
        plan_partners(leader, remaining, std::numeric_limits<double>::infinity(), partners_);
        rivals.push_back(leader);
      }
      score_plans(rivals, candidates);
    } else if (tallies_[leader].scored < partners_) {
      // In stages, because a leader whose forecast rests on guesses may soon fall behind.
      plan_partners(leader, remaining, std::numeric_limits<double>::infinity(),
                    4 + 2 * tallies_[leader].scored);
      score_plans({leader}, candidates);
    } else {
      return contenders.size() == 1 ? leader : settle(contenders, candidates, remaining);
    }
  }
}

/// Plans the most harmful unscored partners, until they are expected to take the sum past `goal`.
void RootFinder::plan_partners(Index candidate, const Indices& remaining, double goal, Index most) {
  Tally& tally = tallies_[candidate];
  const float* expected = expected_.col(candidate).data();
  const int* scored_in_step = scored_in_step_.col(candidate).data();
  Indices& plan = tally.plan;
  plan.clear();

  const Index least = std::exchange(tally.least_batch, 1 + tally.least_batch * 3 / 2);
  const Index count = std::min(partners_ - tally.scored, std::max(least, most));
  const bool all = std::isinf(goal) && count == partners_ - tally.scored;

  // Only those above a floor are sorted. It starts where the last plan ended, and sinks as needed.
  thread_local std::vector<std::uint64_t> keys;
  keys.resize(remaining.size());
  Index found = 0;
  float floor = all ? 0 : 0.7F * tally.mildest_planned;
  for (int attempt = 0;; floor = ++attempt < 3 ? 0.2F * floor : 0) {
    found = 0;
    double reach = tally.harm.low;
    for (const Index j : remaining) {
      if (expected[j] < floor || scored_in_step[j] == step_) continue;
      keys[found++] = sorting_key(expected[j], j);
      reach += expected[j];
    }
    if (floor == 0 || found >= count || (found >= least && reach > goal)) break;
  }
  const auto end = keys.begin() + std::min(found, count);
  if (found > count) std::nth_element(keys.begin(), end, keys.begin() + found);
  if (!all) std::sort(keys.begin(), end);
  double sum = tally.harm.low;
  for (auto key = keys.begin(); key != end && (length(plan) < least || sum <= goal); ++key) {
    plan.push_back(static_cast<std::uint32_t>(*key));
    sum += expected[plan.back()];
  }
  if (!all) tally.mildest_planned = expected[plan.back()];
  tally.planned += length(plan);
}

void RootFinder::score_plans(const Indices& planners, const Candidates& candidates) {
  const bool both = measure_.scores_both();
  pairs_.clear();
  for (const Index i : planners) {
    for (const Index j : tallies_[i].plan) {
      if (scored_in_step_(j, i) == step_) continue;
      scored_in_step_(j, i) = step_;
      if (both) scored_in_step_(i, j) = step_;
      pairs_.push_back({i, j, candidates.unaffected[j]});
    }
  }
  const std::vector<PairHarm> harms = measure_.screen(pairs_);
  for (Index k = 0; k < length(pairs_); ++k) {
    record(pairs_[k].candidate, pairs_[k].partner, harms[k].to_candidate);
    if (both) record(pairs_[k].partner, pairs_[k].candidate, harms[k].to_partner);
  }
}

void RootFinder::record(Index candidate, Index partner, Bounds harm) {
  Tally& tally = tallies_[candidate];
  tally.harm.low += harm.low;
  tally.harm.high += harm.high;
  tally.pending -= expected_(partner, candidate);
  if (++tally.scored == partners_) tally.pending = 0;
  spread_(partner, candidate) = static_cast<float>(harm.high - harm.low);
  // settle() reads an expectation of zero as proof that the pair is harmless.
  expect(candidate, partner,
         harm.high > 0 ? std::max(0.5 * (harm.low + harm.high), kLeastHarm) : 0);
}

void RootFinder::expect(Index candidate, Index partner, double harm) {
  const auto stored = static_cast<float>(harm);
  expected_total_[candidate] += double{stored} - expected_(partner, candidate);
  expected_(partner, candidate) = stored;
}

/// Decides in double precision among fully scored candidates whose bounds overlap.
Index RootFinder::settle(const Indices& contenders, const Candidates& candidates,
                         const Indices& remaining) {
  std::vector<std::vector<BoundedHarm>> lists;
  for (const Index i : contenders) {
    std::vector<BoundedHarm>& terms = lists.emplace_back();
    for (const Index j : remaining) {
      const double middle = expected_(j, i);
      if (middle == 0) continue;
      // The slack covers the storage in single precision.
      const double radius = 0.5 * spread_(j, i) + 1e-6 * middle + kLeastHarm;
      terms.push_back({{i, j, candidates.unaffected[j]}, {middle - radius, middle + radius}});
    }
  }
  return contenders[least_total_harm(std::move(lists), measure_, context_)];
}

void RootFinder::remove(Index chosen, const Indices& remaining) {
  // A smaller correlation than this is sampling noise, or too weak to change a column's harms.
  const double negligible = std::max(0.01, 16 / measure_.mean_rows());
  Indices changed;
  for (const Index j : remaining) {
    expect(j, chosen, 0);
    if (measure_.squared_correlation(j, chosen) > negligible) changed.push_back(j);
  }
  Matrix old_guesses(length(remaining), length(changed));
  for (Index k = 0; k < old_guesses.size(); ++k) {
    old_guesses(k) =
        measure_.guess(remaining[k % length(remaining)], changed[k / length(remaining)]);
  }
  measure_.remove(chosen, remaining);
  for (Index c = 0; c < length(changed); ++c) {
    const Index i = changed[c];
    for (Index r = 0; r < length(remaining); ++r) {
      const Index j = remaining[r];
      // A pair of two changed variables comes up twice.
      if (j <= i && std::binary_search(changed.begin(), changed.end(), j)) continue;
      const double guess = measure_.guess(j, i);
      const double ratio = guess / old_guesses(r, c);
      // What was learnt of a pair's direction holds, unless its correlation has changed wholly.
      const bool alike = ratio < 10 && ratio > 0.1;
      expect(i, j, alike ? ratio * expected_(j, i) : guess);
      expect(j, i, alike ? ratio * expected_(i, j) : guess);
    }
  }
}

}  // namespace fastlingam
