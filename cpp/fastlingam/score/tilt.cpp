#include "fastlingam/score/tilt.hpp"

#include <cmath>

#include "fastlingam/linalg/triangular.hpp"

namespace fastlingam {
namespace {

constexpr Index kBins = 24;
constexpr double kReach = 3;
constexpr int kMaxSteps = 12;

/// The classes' counts in each bin, and the predictor's mean there.
struct Binned {
  Matrix counts;
  Vector totals;
  Vector means;
};

/// The parameters are each class's a, and then b. Fills in the classes' chances in each bin.
double log_likelihood(const Binned& binned, const Vector& levels, const Vector& parameters,
                      Matrix& chances) {
  const Index size = levels.size();
  double sum = 0;
  for (Index bin = 0; bin < kBins; ++bin) {
    if (binned.totals[bin] == 0) continue;
    auto own = chances.col(bin);
    own = parameters.head(size) + parameters[size] * binned.means[bin] * levels;
    own.array() -= own.maxCoeff();
    sum += binned.counts.col(bin).dot(own);
    own = own.array().exp();
    sum -= binned.totals[bin] * std::log(own.sum());
    own /= own.sum();
  }
  return sum;
}

/// Newton's, or nothing if the curvature has vanished.
Vector step_from(const Binned& binned, const Vector& levels, const Matrix& chances,
                 Context& context) {
  const Index size = levels.size();
  Vector slope = Vector::Zero(size + 1);
  Matrix curvature = 1e-3 * Matrix::Identity(size + 1, size + 1);
  Vector mean(size + 1);
  for (Index bin = 0; bin < kBins; ++bin) {
    const double total = binned.totals[bin];
    if (total == 0) continue;
    const auto own = chances.col(bin);
    const auto terms = binned.means[bin] * levels;
    mean << own, own.dot(terms);
    slope.head(size) += binned.counts.col(bin) - total * own;
    slope[size] += binned.counts.col(bin).dot(terms) - total * mean[size];
    curvature.diagonal().head(size) += total * own;
    curvature.col(size).head(size) += total * own.cwiseProduct(terms);
    curvature(size, size) += total * own.dot(terms.cwiseAbs2());
    for (Index j = 0; j <= size; ++j) curvature.col(j) -= total * mean[j] * mean;
  }
  curvature.row(size).head(size) = curvature.col(size).head(size).transpose();
  const auto upper = cholesky(curvature, 0, context);
  if (!upper) return Vector::Zero(size + 1);
  solve_upper_transposed(*upper, size + 1, slope.data());
  solve_upper(*upper, size + 1, slope.data());
  return slope;
}

}  // namespace

double tilt_gain(const Vector& predictor, const std::vector<std::uint8_t>& classes,
                 const Vector& levels, Context& context) {
  const Index size = levels.size();
  const double spread = predictor.norm() / std::sqrt(real(predictor.size()));
  if (spread < 1e-12) return 0;
  Binned binned{Matrix::Zero(size, kBins), Vector(), Vector::Zero(kBins)};
  for (Index row = 0; row < predictor.size(); ++row) {
    const double x = predictor[row] / spread;
    const double position = (1 + x / (kReach + std::abs(x))) * real(kBins / 2);
    const Index bin = std::min(static_cast<Index>(position), kBins - 1);
    binned.counts(classes[row], bin) += 1;
    binned.means[bin] += x;
  }
  binned.totals = binned.counts.colwise().sum();
  binned.means.array() /= binned.totals.array().max(1.0);

  Vector parameters(size + 1);
  parameters << binned.counts.rowwise().sum().array().log(), 0;
  Matrix chances(size, kBins);
  const double alone = log_likelihood(binned, levels, parameters, chances);
  double best = alone;
  for (int round = 0; round < kMaxSteps; ++round) {
    Vector step = step_from(binned, levels, chances, context);
    double found = log_likelihood(binned, levels, parameters + step, chances);
    for (int halving = 0; found < best && halving < 10; ++halving) {
      step /= 2;
      found = log_likelihood(binned, levels, parameters + step, chances);
    }
    parameters += step;
    const double gain = found - best;
    best = std::max(best, found);
    if (gain < 1e-3) break;
  }
  return best - alone;
}

}  // namespace fastlingam
