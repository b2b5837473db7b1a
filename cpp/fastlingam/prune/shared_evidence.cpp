#include "fastlingam/prune/shared_evidence.hpp"

#include <cmath>

#include "fastlingam/regression/joint_stepwise.hpp"
#include "fastlingam/score/penalty.hpp"

namespace fastlingam {
namespace {

/// Schwarz's approximation, for a parent that the regression has.
double log_bayes_factor(const Stepwise& fit, Index parent, Index rows) {
  const double worth = effective_rows(rows, length(fit.parents()) - 1) / real(rows);
  return (worth * squared_score(fit.partial_r2(parent), rows) - std::log(real(rows))) / 2;
}

/// For each group, the log of the prior odds that the other groups give an edge.
Vector log_prior_odds(const Vector& log_factors) {
  constexpr int kRounds = 20;
  const double groups = real(log_factors.size());
  Eigen::ArrayXd odds = Eigen::ArrayXd::Zero(log_factors.size());
  for (int round = 0; round < kRounds; ++round) {
    const Eigen::ArrayXd chances = 1 / (1 + (-log_factors.array() - odds).exp());
    const auto others = chances.sum() - chances;
    odds = ((1 + others) / (groups - others)).log();
  }
  return odds;
}

}  // namespace

std::vector<Indices> parents_by_group(const Samples& samples, Index target, const Indices& shared,
                                      const Indices& required) {
  const Index groups = length(samples);
  if (groups == 1) return {shared};
  const Gram gram(samples, sorted(joined<Index>({shared, {target}})));
  std::vector<Stepwise> fits(groups);
  Matrix factors = Matrix::Zero(groups, gram.size());
  for (Index g = 0; g < groups; ++g) {
    fits[g].reset(gram.in_group(g), gram.position_of(target));
    for (const Index parent : shared) fits[g].add(gram.position_of(parent));
    for (const Index j : fits[g].parents()) {
      factors(g, j) = log_bayes_factor(fits[g], j, samples[g].rows());
    }
  }
  Matrix priors(groups, gram.size());
  for (Index j = 0; j < gram.size(); ++j) priors.col(j) = log_prior_odds(factors.col(j));

  // One at a time, since two parents that are alike both look weak beside each other.
  std::vector<Indices> kept(groups);
  for (Index g = 0; g < groups; ++g) {
    while (true) {
      std::pair<double, Index> weakest{0, -1};
      for (const Index j : fits[g].parents()) {
        const double odds = log_bayes_factor(fits[g], j, samples[g].rows()) + priors(g, j);
        if (odds < weakest.first && !contains(required, gram.members()[j])) weakest = {odds, j};
      }
      if (weakest.second < 0) break;
      fits[g].drop(weakest.second);
    }
    for (const Index j : sorted(fits[g].parents())) kept[g].push_back(gram.members()[j]);
  }
  return kept;
}

}  // namespace fastlingam
