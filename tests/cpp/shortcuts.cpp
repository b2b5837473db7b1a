// Every bound that lets the direct search skip work, against the exact value that it stands for.
#include <cmath>

#include "check.hpp"
#include "fastlingam/direct/close_call.hpp"
#include "fastlingam/direct/direct_search.hpp"
#include "fastlingam/independence/expansion.hpp"
#include "fastlingam/runtime/random.hpp"

using namespace fastlingam;

namespace {

constexpr Index kNoises = 7;

/// Flat, peaked, skewed, Gaussian, two-valued, nearly constant, and with rare huge values.
double noise(Index kind, Random& random) {
  const double z = random.normal();
  const double options[kNoises] = {random.uniform(),  z * std::abs(z),          std::exp(z),   z,
                                   z > 0 ? 1.0 : 0.0, z > 1.5 ? 1.0 : 1e-3 * z, z > 3 ? 60 : z};
  return options[kind];
}

/// Each column but the first few has one earlier column as its cause.
Matrix forest(Index rows, Index cols, Index roots, Random& random) {
  Matrix x(rows, cols);
  for (Index j = 0; j < cols; ++j) {
    const Index kind = random.below(kNoises);
    x.col(j) = Vector::NullaryExpr(rows, [&] { return noise(kind, random); });
    if (j >= roots) x.col(j) += std::pow(10, 3 * random.uniform() - 2) * x.col(random.below(j));
  }
  return x;
}

void test_expansions(Tally& tally) {
  double closest = 0;
  for (Index trial = 0; trial < 60; ++trial) {
    Random random(3, trial);
    Context context(2);
    const Matrix x = forest(200 + random.below(5000), 4, 2, random);
    const Sample sample = standardize(table_of(x), context);
    Residuals residuals(sample, context);
    residuals.start([](Index) {}, 0, context);
    std::vector<PairRegression> regressions;
    for (Index k = 0; k < 16; ++k) {
      const double correlation = sample.correlation(k / 4, k % 4);
      if (std::abs(correlation) < 0.3) regressions.push_back({k / 4, k % 4, correlation});
    }
    Indices counts(4, 0);
    for (const PairRegression& regression : regressions) ++counts[regression.column];
    Expansions expansions;
    expansions.reserve(counts);
    for (int k = 0; k < length(regressions); ++k) expansions.add(regressions[k].column, k);
    expansions.run(residuals.screen(), [&](int k) { return regressions[k]; }, context);
    for (Index k = 0; k < expansions.size(); ++k) {
      const Shape change = expansions.change(k);
      const auto [i, j, correlation] = regressions[k];
      const Shape before = column_shape(sample.values, i);
      const Shape after = residual_shapes(sample.values, i, j, correlation)[0];
      const Shape allowed = change_error(correlation, fourth_norm(residuals.screen(), i),
                                         fourth_norm(residuals.screen(), j));
      const double used = std::max(std::abs(after.tail - before.tail - change.tail) / allowed.tail,
                                   std::abs(after.skew - before.skew - change.skew) / allowed.skew);
      tally.check(used <= 1, "expansion in trial " + std::to_string(trial));
      closest = std::max(closest, used);
    }
  }
  tally.check(closest > 0.3, "some expansion comes near its bound");
}

struct Uses {
  Index together = 0;
  Index recalled = 0;
};

/// Scores every pair exactly, checks the bounds on the way, and returns the root.
Index checked_root(Measure& measure, const Indices& remaining, const std::vector<bool>& unaffected,
                   bool screen, Uses& uses, Tally& tally) {
  Context context(2);
  Vector totals = Vector::Zero(length(unaffected));
  std::vector<Pair> pairs;
  std::vector<double> harms;
  for (const Index i : remaining) {
    double worst = 0;
    for (const Index j : remaining) {
      if (i == j) continue;
      pairs.push_back({i, j, unaffected[j]});
      harms.push_back(measure.exact(pairs.back(), context));
      worst = std::max(worst, harms.back());
      totals[i] += harms.back();
    }
    const double recalled = measure.recall(i, unaffected);
    tally.check(recalled <= worst, "a recalled harm");
    uses.recalled += recalled > 0.5 * worst ? 1 : 0;
  }
  const auto holds = [&](Index k, Index position) {
    const Bounds harm = measure.screen(pairs[k], position, context).to_candidate;
    return harm.low <= harms[k] && harms[k] <= harm.high;
  };
  for (Index k = 0; screen && k < length(pairs); ++k) {
    measure.prepare({pairs[k]}, context);
    tally.check(holds(k, 0), "a pair alone");
  }
  // A pair is left with less work than alone only if some expansion has served.
  if (!pairs.empty() && measure.prepare(pairs, context) < measure.prepare({pairs[0]}, context)) {
    measure.prepare(pairs, context);
    for (Index k = 0; k < length(pairs); ++k) tally.check(holds(k, k), "pairs screened together");
    uses.together += static_cast<int>(pairs.size());
  }
  return *std::min_element(remaining.begin(), remaining.end(),
                           [&](Index a, Index b) { return totals[a] < totals[b]; });
}

void test_searches(Tally& tally) {
  constexpr Index kVariables = 14;
  Uses uses;
  for (Index trial = 0; trial < 12; ++trial) {
    Random random(4, trial);
    Context context(2);
    const Matrix x = forest(300 + 250 * trial, kVariables, 1 + trial, random);
    std::vector<Sample> samples;
    samples.push_back(standardize(table_of(x), context));
    Residuals residuals(samples[0], context);
    const auto measure = likelihood_measure(residuals);
    const auto refresh = [&](Index j) { measure->refresh(j); };
    residuals.start(refresh, 0, context);
    Indices remaining = first_indices(kVariables);
    Indices order;
    // The last few trials claim that some partners are unaffected, which changes the harms.
    const bool with_knowledge = trial >= 9;
    while (!remaining.empty()) {
      std::vector<bool> unaffected(kVariables);
      for (const Index j : remaining) unaffected[j] = with_knowledge && random.below(4) == 0;
      // Screening only now and then lets the recalled pairs grow old.
      const bool screen = length(order) % 6 == 0;
      order.push_back(checked_root(*measure, remaining, unaffected, screen, uses, tally));
      remaining.erase(std::find(remaining.begin(), remaining.end(), order.back()));
      residuals.remove(order.back(), remaining, refresh, 0, context);
    }
    if (with_knowledge) continue;
    tally.check(direct_order(samples, likelihood_measure, {}, kVariables, context) == order,
                "the order of scoring every pair, in trial " + std::to_string(trial));
  }
  tally.check(uses.together > 1000 && uses.recalled > 20, "the shortcuts were in use");
}

void test_close_calls(Tally& tally) {
  Random random(5, 0);
  Context context(2);
  const Matrix x = forest(400, 30, 30, random);
  std::vector<Sample> samples;
  samples.push_back(standardize(table_of(x), context));
  const PooledMeasure measure(samples, likelihood_measure, context);
  for (Index trial = 0; trial < 40; ++trial) {
    // Candidates are drawn with replacement, so some trials have exact ties.
    std::vector<std::vector<BoundedHarm>> lists(8);
    std::vector<double> totals;
    for (auto& list : lists) {
      const Index i = random.below(x.cols());
      totals.push_back(0);
      for (Index j = 0; j < x.cols(); ++j) {
        if (j == i) continue;
        const double harm = measure.exact({i, j, false});
        list.push_back({{i, j, false}, {harm * random.uniform(), harm / random.uniform()}});
        totals.back() += harm;
      }
    }
    tally.check(least_total_harm(lists, measure, context) ==
                    std::min_element(totals.begin(), totals.end()) - totals.begin(),
                "a close call");
  }
}

}  // namespace

void test_shortcuts(Tally& tally) {
  test_expansions(tally);
  test_searches(tally);
  test_close_calls(tally);
}
