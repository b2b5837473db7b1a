#include "fastlingam/score/location_scale.hpp"

#include <Eigen/Cholesky>
#include <cmath>
#include <optional>
#include <utility>

#include "fastlingam/linalg/columns.hpp"
#include "fastlingam/score/tuning.hpp"

namespace fastlingam {
namespace {

/// With fewer for each slope, the sizes would shrink onto rows that are fitted exactly.
constexpr Index kRowsPerSlope = 15;
constexpr int kSteps = 5;
constexpr int kStepsBeforeRefit = 3;
/// In mean sizes. It keeps one wild row from setting a slope.
constexpr double kLargestSize = 5;

Eigen::LDLT<Matrix> factor_of(const Matrix& left, const Matrix& right, double ridge) {
  Matrix products = ridge * Matrix::Identity(left.cols(), left.cols());
  for (Index i = 0; i < left.cols(); ++i) {
    for (Index j = 0; j <= i; ++j) products(i, j) += left.col(i).dot(right.col(j));
  }
  return Eigen::LDLT<Matrix>(products);
}

struct Evened {
  /// Over its fitted size.
  Vector residual;
  /// Those of the size's logarithm, on the spreads.
  Vector slopes;
  /// What the new fit adds to each weight, and last to the intercept.
  Vector shifts;
};

/// The spreads are centred, so dividing by the size has Jacobian 1. On the way, the weights of the
/// `causes` are fitted again for those sizes. Nothing is returned if the first step shows that it
/// cannot gain `penalty`.
std::optional<Evened> even_out(Vector residual, const Matrix& causes, const Matrix& spreads,
                               double penalty) {
  const Eigen::LDLT<Matrix> factor = factor_of(spreads, spreads, 1e-3);
  Vector slopes = Vector::Zero(spreads.cols());
  Vector shifts;
  Vector inverse = Vector::Ones(residual.size());
  for (int step = 1; step <= kSteps; ++step) {
    const Vector sizes = residual.cwiseAbs().cwiseProduct(inverse);
    const Vector relative = (sizes / std::max(sizes.mean(), 1e-300)).cwiseMin(kLargestSize);
    slopes += factor.solve(spreads.transpose() * relative);
    const Vector log_size = spreads * slopes;
    if (step == 1 && log_size.squaredNorm() < penalty) return std::nullopt;
    inverse = (-log_size.array()).exp();
    if (step != kStepsBeforeRefit) continue;
    Matrix design(causes.rows(), causes.cols() + 1);
    design << causes, Vector::Ones(causes.rows());
    const Matrix weighted = inverse.cwiseAbs2().asDiagonal() * design;
    shifts = factor_of(weighted, design, 1e-6).solve(weighted.transpose() * residual);
    residual -= design * shifts;
  }
  return Evened{residual.cwiseProduct(inverse), slopes, shifts};
}

}  // namespace

LocationScaleFit fit_location_scale(const LocationScaleData& data, Vector weights,
                                    const NoiseModel& noise) {
  const Index rows = data.effect.size();
  if (weights.size() < data.causes.cols()) {
    weights =
        factor_of(data.causes, data.causes, 1e-6).solve(data.causes.transpose() * data.effect);
  }
  const Vector residual = data.effect - data.causes * weights;
  const Vector untied = residual + data.jitter;
  // As in ColumnLikelihood, spreading the ties is not to count as variance.
  const double widening =
      std::max(untied.squaredNorm(), 1e-100) / std::max(residual.squaredNorm(), 1e-100);
  const auto cost_of = [&](const Vector& values) {
    thread_local Columns<double> room;
    if (room.rows() != rows) room = Columns<double>(rows, 1);
    room.vector(0) = values.array() - values.mean();
    return noise.negative_log_likelihood(room.col(0), rows) - real(rows) / 2 * std::log(widening);
  };
  LocationScaleFit fit{cost_of(untied), std::move(weights)};
  const Index slopes = data.spreads.cols();
  if (slopes == 0 || kRowsPerSlope * slopes + data.causes.cols() > rows) return fit;
  const double penalty = tuning::kPenaltyOfABend + real(slopes) * std::log(real(rows)) / 2;
  const std::optional<Evened> evened = even_out(untied, data.causes, data.spreads, penalty);
  if (!evened) return fit;
  const double uneven = cost_of(evened->residual) + penalty;
  if (!(uneven < fit.cost)) return fit;
  const Index count = data.causes.cols();
  return {uneven, fit.weights + evened->shifts.head(count), evened->shifts[count], evened->slopes};
}

}  // namespace fastlingam
