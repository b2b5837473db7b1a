#include "fastlingam/ranking/damping.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

#include "fastlingam/linalg/projection.hpp"
#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

constexpr Index kTile = 60;

/// The Gaussian quantile of k / (2 rows), for each k. The ends are not used.
Vector gaussian_quantiles(Index rows) {
  Vector quantiles = Vector::Zero(2 * rows + 1);
  double z = 0;
  for (Index k = rows - 1; k > 0; --k) {
    // Newton's method, from the quantile before.
    for (int step = 0; step < 6; ++step) {
      const double excess = std::erfc(-z / std::sqrt(2.0)) / 2 - real(k) / real(2 * rows);
      z -= excess * 2.5066282746310002 * std::exp(square(z) / 2);
    }
    quantiles[k] = z;
    quantiles[2 * rows - k] = -z;
  }
  return quantiles;
}

/// Standardised. Tied values share their mean rank.
Vector exact_normal_scores(const double* values, const Vector& quantiles) {
  const Index rows = quantiles.size() / 2;
  const Indices order = sorting_order(values, rows);
  Vector scores(rows);
  for (Index begin = 0, end = 0; begin < rows; begin = end) {
    while (end < rows && values[order[end]] == values[order[begin]]) ++end;
    for (Index k = begin; k < end; ++k) scores[order[k]] = quantiles[begin + end];
  }
  scores.array() -= scores.mean();
  return std::sqrt(real(rows)) * scores.normalized();
}

Matrix upper_factor(Matrix positive, double ridge, Context& context) {
  positive.diagonal().array() += ridge;
  auto upper = cholesky(std::move(positive), 0, context);
  if (!upper) throw std::invalid_argument("the table's correlations are not finite");
  return std::move(*upper);
}

Columns<float> transposed(const Columns<float>& columns, Context& context) {
  constexpr Index kSide = 64;
  Columns<float> result(columns.cols(), columns.rows(), context);
  context.parallel_for((columns.cols() + kSide - 1) / kSide, real(kSide * columns.rows()),
                       [&](Index block) {
                         const Index end = std::min(columns.cols(), (block + 1) * kSide);
                         for (Index r = 0; r < columns.rows(); ++r) {
                           for (Index j = block * kSide; j < end; ++j)
                             result.col(r)[j] = columns.col(j)[r];
                         }
                       });
  return result;
}

/// With U'U = Z Z' + ceiling I, they are the columns of U'^-1 Z.
Columns<float> damped_by_rows(const Columns<float>& units, double ceiling, Context& context) {
  const Index rows = units.rows();
  Columns<float> inverse(rows, rows);
  {
    const Columns<float> by_row = transposed(units, context);
    const Matrix found = invert_upper(
        upper_factor(cross_product(by_row, by_row, context), ceiling, context), context);
    for (Index k = 0; k < rows; ++k) inverse.vector(k) = found.col(k).cast<float>();
  }
  Columns<float> damped(rows, units.cols(), context);
  context.parallel_for(
      (units.cols() + kTile - 1) / kTile, 0.01 * real(kTile * rows * rows), [&](Index tile) {
        const Index first = tile * kTile;
        const Index count = std::min(kTile, units.cols() - first);
        Matrix products = Matrix::Zero(rows, count);
        constexpr Index kBand = 2 * kRowPadding;
        for (Index top = 0; top < rows; top += kBand) {
          const Index height = std::min(kBand, rows - top);
          kernels().f32.cross(inverse.panel(0, top, height), units.panel(0, first, count),
                              padded(top + height), false, &products(top, 0), rows);
          context.poll();
        }
        for (Index j = 0; j < count; ++j) store_unit(products.col(j).data(), damped, first + j);
      });
  return damped;
}

/// They are the Cholesky factor of C (C + ceiling I)^-1, which is I - ceiling (C + ceiling I)^-1.
Columns<float> damped_by_columns(const Columns<float>& units, double ceiling, Context& context) {
  // It exceeds what single precision takes from the least eigenvalue.
  constexpr double kRidge = 1e-6;
  const Index size = units.cols();
  Matrix inverse =
      invert_upper(upper_factor(cross_product(units, units, context), ceiling, context), context);
  inverse.transposeInPlace();
  const Columns<double> halves = copy_columns(table_of(inverse), context);
  const Matrix upper =
      upper_factor(-ceiling * cross_product(halves, halves, context), 1 + kRidge, context);
  Columns<float> damped(size, size, context);
  context.parallel_for(size, real(size + units.rows()), [&](Index j) {
    store_unit(upper.col(j).data(), damped, j);
    if (units.vector(j).isZero(0)) damped.vector(j).setZero();
  });
  return damped;
}

}  // namespace

Columns<float> tamed_columns(const Table& table, Index covariates, Context& context) {
  const Index size = table.cols - covariates;
  Basis design{Columns<double>(table.rows, 0), Matrix()};
  if (covariates > 0)
    design = orthonormal_basis(
        standardize_columns(middle_columns(table, size, covariates), context, Constants::kZeroed)
            .values);
  const Vector quantiles = gaussian_quantiles(table.rows);
  Columns<float> units(table.rows, size, context);
  // A few columns at a time need no second copy of the table.
  constexpr Index kBatch = 16;
  context.parallel_for(
      (size + kBatch - 1) / kBatch, 30 * real(kBatch * table.rows), [&](Index batch) {
        const Index first = batch * kBatch;
        const Table some = middle_columns(table, first, std::min(kBatch, size - first));
        Columns<double> values = standardize_columns(some, context, Constants::kZeroed).values;
        for (Index j = 0; j < some.cols; ++j)
          values.vector(j) += exact_normal_scores(values.col(j), quantiles);
        project_out(values, design.vectors, context);
        for (Index j = 0; j < some.cols; ++j) store_unit(values.col(j), units, first + j);
      });
  return units;
}

Columns<float> damped_columns(const Columns<float>& units, double ceiling, Context& context) {
  return units.rows() <= units.cols() ? damped_by_rows(units, ceiling, context)
                                      : damped_by_columns(units, ceiling, context);
}

}  // namespace fastlingam
