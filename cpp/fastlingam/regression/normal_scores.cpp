#include "fastlingam/regression/normal_scores.hpp"

#include "fastlingam/linalg/sorting.hpp"

namespace fastlingam {

namespace {

/// For each rank and half rank. Tukey's lambda law with 0.14 is within about 1% of the Gaussian
/// (Joiner and Rosenblatt 1971), and has a closed quantile function.
const Eigen::ArrayXd& quantiles_for(Index rows) {
  constexpr double kLambda = 0.14;
  thread_local Eigen::ArrayXd quantiles;
  if (quantiles.size() != 2 * rows + 1) {
    const Eigen::ArrayXd shares = Eigen::ArrayXd::LinSpaced(2 * rows + 1, 0, 1);
    const Eigen::ArrayXd powers = (kLambda * shares.max(1e-12).log()).exp();
    quantiles = powers - powers.reverse();
  }
  return quantiles;
}

}  // namespace

void store_normal_scores(const double* values, Columns<double>& scores, Index j) {
  const Index rows = scores.rows();
  Eigen::ArrayXf ranks(rows);
  centred_ranks(values, rows, ranks.data());
  const Eigen::ArrayXd& quantiles = quantiles_for(rows);
  for (Index r = 0; r < rows; ++r) {
    scores.col(j)[r] = quantiles[static_cast<Index>((ranks[r] + 1.0) * real(rows) + 0.25)];
  }
  scores.vector(j).array() -= scores.vector(j).mean();
}

Sample normal_scores(const Sample& sample, Context& context) {
  Columns<double> scores(sample.rows(), sample.cols(), context);
  context.parallel_for(sample.cols(), 40 * real(sample.rows()),
                       [&](Index j) { store_normal_scores(sample.values.col(j), scores, j); });
  return standardize_columns(std::move(scores), context, Constants::kZeroed);
}

}  // namespace fastlingam
