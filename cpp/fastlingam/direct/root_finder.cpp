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
// Sharing out a batch has a cost of its own, so each thread should get about this many nanoseconds.
constexpr double kWorkPerRound = 3e4;
// A positive harm is stored as at least this, which single precision can hold.
constexpr double kMinHarm = 1e-30;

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
      idle_pairs_(std::max(0, context.threads() - 2) *
                  static_cast<Index>(1 + kWorkPerRound / measure.pair_cost())),
      expected_(variables, variables),
      scored_(variables / 64 + 1, variables),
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
  context_.parallel_for(length(remaining), 60, [&](Index k) {
    const Index i = remaining[k];
    Tally& tally = tallies_[i];
    tally.harm = {};
    tally.recalled = measure_.recall(i, candidates.unaffected);
    tally.pending = expected_total_[i];
    tally.scored = 0;
    tally.planned_before = std::exchange(tally.planned, 0);
    tally.least_batch = 1;
    scored_.col(i).setZero();
    mark(i, i);
  });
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
    // Idle threads may as well score pairs that will probably be needed.
    const Index spare = idle_pairs_ / (length(rivals) + 1);
    if (spare > 1) {
      for (const Index i : contenders)
        tallies_[i].least_batch = std::max(tallies_[i].least_batch, spare);
    }
    if (!rivals.empty()) {
      context_.parallel_for(length(rivals), 100 + 3 * real(partners_), [&](Index k) {
        const Tally& tally = tallies_[rivals[k]];
        plan_partners(rivals[k], remaining, kPlanningMargin * bar,
                      2 + std::max(2 * tally.scored, tally.planned_before * 3 / 2));
      });
      // A leader that was scored in the last step has a forecast worth acting on at once.
      const Tally& lead = tallies_[leader];
      const bool known = lead.scored == 0 && lead.planned_before > 2;
      if (known || (idle_pairs_ > 0 && lead.scored < partners_)) {
        plan_partners(leader, remaining, std::numeric_limits<double>::infinity(),
                      known ? partners_ : 4 + 2 * lead.scored);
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
      if (expected[j] < floor || is_scored(candidate, j)) continue;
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
      if (is_scored(i, j)) continue;
      mark(i, j);
      if (both) mark(j, i);
      pairs_.push_back({i, j, candidates.unaffected[j]});
    }
  }
  entries_.resize(2 * pairs_.size());
  measure_.screen(pairs_, [&](Index k, const PairHarm& harm) {
    entries_[2 * k] = record(pairs_[k].candidate, pairs_[k].partner, harm.to_candidate);
    if (both) entries_[2 * k + 1] = record(pairs_[k].partner, pairs_[k].candidate, harm.to_partner);
  });
  for (Index k = 0; k < length(pairs_); ++k) {
    count(pairs_[k].candidate, entries_[2 * k]);
    if (both) count(pairs_[k].partner, entries_[2 * k + 1]);
  }
}

/// It writes only to this pair's own cells, so threads may call it at once.
RootFinder::Entry RootFinder::record(Index candidate, Index partner, Bounds harm) {
  spread_(partner, candidate) = static_cast<float>(harm.high - harm.low);
  // settle() reads an expectation of zero as proof that the pair is harmless.
  const auto now =
      static_cast<float>(harm.high > 0 ? std::max(0.5 * (harm.low + harm.high), kMinHarm) : 0);
  return {harm, std::exchange(expected_(partner, candidate), now), now};
}

void RootFinder::count(Index candidate, const Entry& entry) {
  Tally& tally = tallies_[candidate];
  tally.harm.low += entry.harm.low;
  tally.harm.high += entry.harm.high;
  tally.pending = ++tally.scored == partners_ ? 0 : tally.pending - entry.expected_before;
  expected_total_[candidate] += double{entry.expected_now} - entry.expected_before;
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
      const double radius = 0.5 * spread_(j, i) + 1e-6 * middle + kMinHarm;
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
  // Each task writes only to one candidate's expectations.
  const auto for_each_changed_pair = [&](const auto& visit) {
    context_.parallel_for(length(remaining), 40 * real(length(changed)), [&](Index r) {
      const Index i = remaining[r];
      for (const Index j : contains(changed, i) ? remaining : changed) {
        if (j != i) visit(i, j);
      }
    });
  };
  // The spreads are free between two steps.
  Eigen::MatrixXf& old_guesses = spread_;
  for_each_changed_pair(
      [&](Index i, Index j) { old_guesses(j, i) = static_cast<float>(measure_.guess(j, i)); });
  measure_.remove(chosen, remaining);
  for_each_changed_pair([&](Index i, Index j) {
    const double guess = measure_.guess(j, i);
    const double ratio = guess / old_guesses(j, i);
    // What was learnt of a pair's direction holds, unless its correlation has changed wholly.
    expect(i, j, ratio < 10 && ratio > 0.1 ? ratio * expected_(j, i) : guess);
  });
}

}  // namespace fastlingam
