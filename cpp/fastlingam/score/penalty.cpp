#include "fastlingam/score/penalty.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fastlingam/regression/joint_stepwise.hpp"
#include "fastlingam/score/tuning.hpp"

namespace fastlingam {
namespace {

/// The cube root of a chi-square variable is nearly Gaussian (Wilson and Hilferty 1931).
double equally_rare(double gain, double from_degrees, double to_degrees) {
  if (from_degrees == to_degrees) return gain;
  const double from = 2 / (9 * from_degrees);
  const double to = 2 / (9 * to_degrees);
  const double z = (std::cbrt(2 * gain / from_degrees) - 1 + from) / std::sqrt(from);
  return to_degrees / 2 * std::pow(std::max(0.0, 1 - to + z * std::sqrt(to)), 3);
}

double paying_r2(double per_weight, const LocalScore& score) {
  return partial_r2_of(joint_gain(per_weight, score.df()), score.rows());
}

}  // namespace

double joint_gain(double gain, Index df) { return equally_rare(gain, 1, real(df)); }

double single_gain(double gain, Index df) { return equally_rare(gain, real(df), 1); }

double initial_penalty(Index possible_edges) { return std::log(real(possible_edges) + 10) - 0.5; }

double adapted_penalty(const std::vector<double>& squared_scores, Index possible_edges,
                       Index rows) {
  const double least =
      std::min(std::log(real(rows)), real(rows) * square(tuning::kSlightCorrelation) / 2);
  // The density of real edges near the threshold is judged from a window of scores just above it,
  // less the accidents expected there and one more.
  const double possible = real(possible_edges);
  double nulls = 1 + possible;
  for (const double score : squared_scores) nulls -= score < 9 ? 0 : 1;
  const double low = std::sqrt(2 * std::log(possible + 10)) - tuning::kWindowLead;
  const double high = low + tuning::kWindowWidth;
  double count = -nulls * std::erfc(low / std::sqrt(2.0));
  for (const double score : squared_scores)
    count += score > square(low) && score < square(high) ? 1 : 0;
  const double density = std::max(count - 1.0, 0.05) / (high - low);
  // Where the accidents' density, 2 nulls phi(z) in a fixed order, equals it.
  const double even =
      std::log(tuning::kAccidentsFromSearch * nulls * std::sqrt(2 / 3.141592653589793) / density);
  return std::max({tuning::kMinAdaptedPenalty, least, even});
}

double observed_share(const Samples& samples, Index first, Index second) {
  double rows = 1e-3;
  for (const Sample& sample : samples)
    rows += sample.observed.share(first, second) * real(sample.rows());
  return std::min(1.0, rows / real(total_rows(samples)));
}

Penalty::Penalty(const LocalScores& scores) : scores_(scores), thresholds_(scores.size()) {
  for (Index v = 0; v < length(scores); ++v) {
    if (scores[v]->rows() > scores[typical_]->rows()) typical_ = v;
    min_per_weight_ = std::max(min_per_weight_, scores[v]->min_penalty());
  }
}

void Penalty::set(double per_weight, bool refining) {
  refining_ = refining;
  per_weight_ = std::max(per_weight, min_per_weight_);
  const auto thresholds_of = [&](double own, const LocalScore& score) {
    return Thresholds{
        paying_r2(own, score), paying_r2((refining ? tuning::kShareWorthTrying : 1) * own, score),
        paying_r2(tuning::kShareBeyondDoubt * own, score), joint_gain(own, score.df())};
  };
  const LocalScore& typical = *scores_[typical_];
  const Thresholds usual = thresholds_of(per_weight_, typical);
  for (Index v = 0; v < length(scores_); ++v) {
    const LocalScore& own = *scores_[v];
    const bool is_usual = own.rows() == typical.rows() && own.df() == typical.df();
    thresholds_[v] = is_usual ? usual : thresholds_of(per_weight_, own);
  }
  for (const Module& module : modules_) {
    const double inner = std::clamp(module.per_weight, min_per_weight_, per_weight_);
    for (const Index v : module.members) inner_thresholds_[v] = thresholds_of(inner, *scores_[v]);
  }
}

void Penalty::set_modules(std::vector<Module> modules) {
  modules_ = std::move(modules);
  module_of_.assign(scores_.size(), -1);
  for (Index k = 0; k < length(modules_); ++k) {
    for (const Index v : modules_[k].members) module_of_[v] = k;
  }
  inner_thresholds_.resize(scores_.size());
  set(per_weight_, refining_);
}

double Penalty::partial_r2_at(double share) const {
  return paying_r2(share * per_weight_, *scores_[typical_]);
}

// Accidents gain more in a small group, and with many groups that adds up.
double Penalty::of(Index variable, const Gram& gram, const Indices& parents) const {
  const double usual = thresholds_[variable].per_edge;
  double penalty = usual * real(length(parents));
  if (is_in_module(variable) || has_filled_cells(gram.samples())) {
    for (const Index parent : parents) {
      const double share = observed_share(gram.samples(), variable, parent);
      penalty += thresholds(variable, parent).per_edge / share - usual;
    }
  }
  if (gram.samples().size() == 1) return penalty;
  for (const Sample& sample : gram.samples()) {
    for (Index k = 0; k < length(parents); ++k) {
      penalty += (real(sample.rows()) / effective_rows(sample.rows(), k) - 1) / 2;
    }
  }
  return penalty;
}

double group_penalty(const Gram& gram, Index target, const Indices& parents) {
  const Samples& samples = gram.samples();
  const Index groups = length(samples);
  if (groups == 1 || total_rows(samples) < tuning::kMinRowsPerGroup * groups) return 0;
  thread_local Stepwise fit;
  Eigen::ArrayXd gains = Eigen::ArrayXd::Zero(length(parents));
  Eigen::ArrayXd profits = gains;
  for (Index g = 0; g < groups; ++g) {
    const Index rows = samples[g].rows();
    fit.reset(gram.in_group(g), gram.position_of(target));
    for (const Index parent : parents) fit.add(gram.position_of(parent));
    for (Index k = 0; k < length(parents); ++k) {
      const double gain = squared_score(fit.partial_r2(gram.position_of(parents[k])), rows) / 2 *
                          effective_rows(rows, length(parents) - 1) / real(rows);
      gains[k] += gain;
      profits[k] += std::max(0.0, gain - std::log(real(rows)) / 2);
    }
  }
  const double doubt = joint_gain(tuning::kNominalPenalty, groups);
  return (gains - doubt - (profits - tuning::kNominalPenalty).max(doubt)).max(0.0).sum();
}

}  // namespace fastlingam
