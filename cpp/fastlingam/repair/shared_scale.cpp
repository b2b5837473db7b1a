#include "fastlingam/repair/shared_scale.hpp"

#include <cmath>

#include "fastlingam/linalg/sorting.hpp"

namespace fastlingam {
namespace {

constexpr double kMinSizeCorrelation = 0.03;
constexpr double kMinSizeScore = 5;
// With fewer, a row says too little about its scale, and one wrong edge too much.
constexpr Index kMinForScale = 5;
constexpr Index kBlockRows = 256;

template <class Work>
void for_each_block(const Scores& scores, double cost, Context& context, const Work& work) {
  const Index blocks = (scores.rows() + kBlockRows - 1) / kBlockRows;
  context.parallel_for(blocks, cost * real(kBlockRows * scores.cols()), [&](Index block) {
    work(block * kBlockRows, std::min(kBlockRows, scores.rows() - block * kBlockRows));
  });
}

}  // namespace

// It is the median over the variables of each one's mean correlation with the others.
double shared_scale(const Scores& scores, Context& context) {
  const Index rows = scores.rows();
  // Sizes are bounded, so that no few rows decide. Those that do not count stay at the mean.
  Scores sizes(rows, scores.cols());
  context.parallel_for(scores.cols(), 2 * real(rows), [&](Index j) {
    const auto own = scores.col(j).array().abs();
    const auto known = !own.isNaN();
    sizes.col(j) = known.select(own / (1 + own), 0.0F);
    const float mean = sizes.col(j).sum() / std::max(static_cast<float>(known.count()), 1.0F);
    sizes.col(j) = known.select(sizes.col(j).array() - mean, 0.0F);
    sizes.col(j).normalize();
  });
  Eigen::VectorXf sums(rows);
  for_each_block(scores, 1, context, [&](Index begin, Index count) {
    sums.segment(begin, count) = sizes.middleRows(begin, count).rowwise().sum();
  });
  std::vector<double> with_all(scores.cols());
  context.parallel_for(scores.cols(), real(rows),
                       [&](Index j) { with_all[j] = sizes.col(j).dot(sums); });
  with_all.erase(std::remove(with_all.begin(), with_all.end(), 0.0), with_all.end());
  const Index count = length(with_all);
  if (count < kMinForScale) return 0;
  std::sort(with_all.begin(), with_all.end());
  const double correlation = (median_of(with_all) - 1) / real(count - 1);
  const double score = correlation * std::sqrt(real(rows * count * (count - 1)) / 2);
  return correlation > kMinSizeCorrelation && score > kMinSizeScore ? correlation : 0;
}

double cost_of_scales(const Vector& scales, double size_correlation, Index columns) {
  const double together = real(columns) * size_correlation;
  const double reliability = std::min(together / (1 + together - size_correlation), 1 - 1e-6);
  return real(columns) * scales.array().log().sum() +
         real(scales.size()) * (reliability - std::log1p(-reliability)) / 2;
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
