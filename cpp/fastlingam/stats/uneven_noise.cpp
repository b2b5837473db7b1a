#include "fastlingam/stats/uneven_noise.hpp"

#include <cmath>

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

constexpr Index kMinRows = 50;
constexpr Index kRowsLookedAt = 1000;
constexpr double kMinScore = 3.5;
// The ratios take time in proportion to the rows times the squared columns.
constexpr double kMaxWork = 2e10;

/// Each position's standardised residual on all earlier ones, in at most so many evenly spread
/// rows.
Columns<double> whitened(const OrderedSample& ordered, const Matrix& inverse, Index most_rows,
                         Context& context) {
  const Sample& sample = ordered.sample;
  const Index step = (sample.rows() + most_rows - 1) / most_rows;
  Matrix weights = Matrix::Zero(sample.cols(), inverse.cols());
  weights(ordered.columns, Eigen::indexing::all) = inverse;
  if (step == 1) return product(sample.values, weights, context);
  Table some = sample.values.table();
  some.rows /= step;
  some.row_stride = step;
  return product(copy_columns(some, context), weights, context);
}

/// Under the model each position is independent of all earlier ones, so each correlation is about
/// Gaussian, and they are uncorrelated.
bool is_uneven(Columns<double> sizes, const OrderedSample& ordered, Context& context) {
  const Index rows = sizes.rows();
  context.parallel_for(sizes.cols(), real(rows), [&](Index position) {
    auto own = sizes.vector(position);
    own = own.cwiseAbs().cwiseMin(2.5);
    own.array() -= own.mean();
    own *= 1 / std::max(own.norm(), 1e-10);
  });
  const auto dot = kernels().dot;
  Vector earlier = Vector::Zero(rows);
  double with_all = 0;
  double with_own_past = 0;
  double largest = 0;
  for (Index position = 0; position < sizes.cols(); ++position) {
    const double* own = sizes.col(position);
    if (position >= std::max(ordered.exogenous, Index{1})) {
      const double squares = std::max(dot(earlier.data(), earlier.data(), rows), 1e-10);
      const double correlation = dot(own, earlier.data(), rows) / std::sqrt(squares);
      with_all += correlation;
      largest = std::max(largest, correlation);
      const Index past = ordered.columns[position];
      if (past < ordered.exogenous) with_own_past += dot(own, sizes.col(past), rows);
    }
    kernels().axpy(1, own, earlier.data(), rows);
  }
  const double equations = real(sizes.cols() - ordered.exogenous);
  return std::max(with_all, with_own_past) * std::sqrt(real(rows) / equations) > kMinScore ||
         largest * std::sqrt(real(rows)) > kMinScore + std::sqrt(std::log(equations));
}

}  // namespace

Matrix variance_inflation(const OrderedSample& ordered, Context& context) {
  const Index positions = ordered.factor.size();
  const Index all_rows = ordered.sample.rows();
  if (all_rows < std::max(kMinRows, 2 * positions) || positions < 2) return {};
  const Matrix inverse = invert_upper(ordered.factor.upper, context);
  if (!is_uneven(whitened(ordered, inverse, kRowsLookedAt, context), ordered, context)) return {};

  const auto most_rows = static_cast<Index>(std::max(2e3, kMaxWork / square(real(positions))));
  const Columns<double> white = whitened(ordered, inverse, most_rows, context);
  const Index rows = white.rows();
  // Each residual's square had its row been left out, over the plain estimate of the variance.
  Matrix squares(rows, positions);
  Eigen::ArrayXd leverage = Eigen::ArrayXd::Constant(rows, 1 / real(all_rows));
  for (Index position = 0; position < positions; ++position) {
    const auto own = white.vector(position).array().square();
    squares.col(position) = own / (1 - leverage).max(0.01).square() *
                            (real(all_rows - position - 1) / real(all_rows) / own.mean());
    leverage += own / real(all_rows);
  }
  Matrix inflation = Matrix::Ones(positions, positions);
  context.parallel_for(positions - 1, real(rows * positions) / 2, [&](Index cause) {
    // The part of the cause that the other earlier positions leave, but for a factor.
    Vector part = Vector::Zero(rows);
    Vector weights(rows);
    for (Index position = cause + 1; position < positions; ++position) {
      kernels().axpy(inverse(cause, position - 1), white.col(position - 1), part.data(), rows);
      if (position < ordered.exogenous) continue;
      weights = part.cwiseAbs2();
      const double robust = kernels().dot(weights.data(), squares.col(position).data(), rows);
      inflation(position, cause) = std::max(1.0, robust / weights.sum());
    }
  });
  return inflation;
}

}  // namespace fastlingam
