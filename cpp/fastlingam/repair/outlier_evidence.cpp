#include "fastlingam/repair/outlier_evidence.hpp"

#include <cmath>

#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/stats/chi_square.hpp"

namespace fastlingam {
namespace {

constexpr double kLevel = 1e-3;
// A few wrong edges in a large graph must not pass for dirt.
constexpr double kMinShareTogether = 0.05;
constexpr double kMinSizeCorrelation = 0.03;
constexpr double kMinSizeScore = 5;
// With fewer, a row says too little about its scale, and one wrong edge too much.
constexpr Index kMinForScale = 5;
constexpr Index kBlockRows = 256;

/// The chance of at least `count`.
double poisson_tail(Index count, double mean) {
  return count == 0 ? 1 : 1 - chi_square_tail(2 * mean, 2 * real(count));
}

template <class Work>
void for_each_block(const Scores& scores, double cost, Context& context, const Work& work) {
  const Index blocks = (scores.rows() + kBlockRows - 1) / kBlockRows;
  context.parallel_for(blocks, cost * real(kBlockRows * scores.cols()), [&](Index block) {
    work(block * kBlockRows, std::min(kBlockRows, scores.rows() - block * kBlockRows));
  });
}

bool are_large_together(const std::vector<Indices>& large, Index rows, const SparseGraph& graph,
                        bool is_series) {
  const Index size = graph.variables();
  Index together = 0;
  Index chances = 0;
  double expected = 0;
  for (Index effect = 0; effect < size; ++effect) {
    for (Index k = graph.starts[effect]; k < graph.starts[effect + 1]; ++k) {
      if (graph.causes[k] >= size && !is_series) continue;
      const Indices& own = large[graph.causes[k] % size];
      for (const Index row : own) together += contains(large[effect], row + graph.causes[k] / size);
      chances += length(own);
      expected += real(length(own) * length(large[effect])) / real(rows);
    }
  }
  return together >= 2 && real(together) - expected > kMinShareTogether * real(chances) &&
         poisson_tail(together, expected) < kLevel;
}

/// The median over the variables of each one's mean correlation with the others.
double size_correlation(const Scores& scores, const Indices& variables, const Eigen::ArrayXf& kept,
                        Context& context) {
  // Sizes are bounded, so that no few rows decide. Those that do not count stay at the mean.
  const auto sizes = [&](Index j, Index begin, Index count) {
    const auto own = scores.col(j).segment(begin, count).array().abs();
    return own / (1 + own);
  };
  const Index rows = scores.rows();
  std::vector<std::pair<float, float>> moments(scores.cols());
  const auto centred = [&](Index j, Index begin, Index count) -> Eigen::ArrayXf {
    const Eigen::ArrayXf own = sizes(j, begin, count) - moments[j].first;
    return own.isNaN().select(0.0F, own) * kept.segment(begin, count);
  };
  context.parallel_for(length(variables), 2 * real(rows), [&](Index k) {
    const Index j = variables[k];
    const float count = scores.col(j).array().isNaN().select(0.0F, kept).sum();
    moments[j].first = centred(j, 0, rows).sum() / std::max(count, 1.0F);
    moments[j].second = 1 / std::max(centred(j, 0, rows).matrix().norm(), 1e-10F);
  });
  Eigen::ArrayXf sums = Eigen::ArrayXf::Zero(rows);
  for_each_block(scores, 1, context, [&](Index begin, Index count) {
    for (const Index j : variables) {
      sums.segment(begin, count) += moments[j].second * centred(j, begin, count);
    }
  });
  std::vector<double> means(variables.size());
  context.parallel_for(length(variables), real(rows), [&](Index k) {
    const Index j = variables[k];
    const double with_all = moments[j].second * (centred(j, 0, rows) * sums).sum();
    means[k] = (with_all - 1) / real(length(variables) - 1);
  });
  std::sort(means.begin(), means.end());
  return median_of(means);
}

}  // namespace

OutlierEvidence outlier_evidence(const Scores& scores, const SparseGraph& graph, bool is_series,
                                 Context& context) {
  const Index rows = scores.rows();
  OutlierEvidence outliers;
  outliers.largest = Vector::Constant(scores.cols(), -1);
  std::vector<Indices> large(scores.cols());
  context.parallel_for(scores.cols(), real(rows), [&](Index j) {
    float largest = -1;
    for (Index r = 0; r < rows; ++r) {
      const float size = std::abs(scores(r, j));
      if (size > kLargeScore) large[j].push_back(r);
      if (size > largest) largest = size;
    }
    outliers.largest[j] = largest;
  });
  outliers.bad_cells = are_large_together(large, rows, graph, is_series);

  Indices variables;
  Eigen::ArrayXf counts = Eigen::ArrayXf::Zero(rows);
  // A hidden cause makes all the residuals that it reaches large at once.
  for (const auto& [first, second] : graph.confounded) large[second].clear();
  for (Index j = 0; j < scores.cols(); ++j) {
    if (outliers.largest[j] >= 0) variables.push_back(j);
    for (const Index r : large[j]) counts[r] += 1;
  }
  const Index ruinous = ruinous_count(length(variables));
  const auto most = static_cast<Index>(counts.maxCoeff());
  outliers.bad_rows = most >= ruinous && real(rows) * poisson_tail(most, counts.mean()) < kLevel;

  if (length(variables) < kMinForScale) return outliers;
  // A shared scale shows in ordinary rows too, and so differs from a few ruined ones.
  const Eigen::ArrayXf kept = (counts < static_cast<float>(ruinous)).cast<float>();
  outliers.size_correlation = size_correlation(scores, variables, kept, context);
  const double pairs = real(length(variables) * (length(variables) - 1)) / 2;
  outliers.shared_scale = outliers.size_correlation > kMinSizeCorrelation &&
                          outliers.size_correlation * std::sqrt(real(rows) * pairs) > kMinSizeScore;
  return outliers;
}

Vector row_scales(const Scores& scores, double size_correlation, Context& context) {
  // A few bad cells must not set the scale, so sizes are cut off ever nearer to it.
  constexpr int kRounds = 4;
  constexpr float kClip = 4;
  constexpr float kMin = 0.05F;
  Vector scales(scores.rows());
  for_each_block(scores, 5, context, [&](Index begin, Index count) {
    Eigen::ArrayXf typical = Eigen::ArrayXf::Ones(count);
    Eigen::ArrayXf known = Eigen::ArrayXf::Zero(count);
    for (int round = 0; round < kRounds; ++round) {
      Eigen::ArrayXf sums = Eigen::ArrayXf::Zero(count);
      for (Index j = 0; j < scores.cols(); ++j) {
        const auto own = scores.col(j).segment(begin, count).array();
        sums += own.isNaN().select(0.0F, own.abs().min(kClip * typical));
        if (round == 0) known += (!own.isNaN()).cast<float>();
      }
      typical = (sums / known.max(1.0F)).max(kMin);
    }
    // The reliability of a mean of so many sizes, by the Spearman-Brown formula.
    const auto together = known.cast<double>() * size_correlation;
    constexpr double kGaussianSize = 0.7979;
    scales.segment(begin, count) =
        (typical.cast<double>() / kGaussianSize).pow(together / (1 + together - size_correlation));
  });
  return scales / std::sqrt(scales.squaredNorm() / real(scales.size()));
}

}  // namespace fastlingam
