#include "fastlingam/ica/whitening.hpp"

#include <cmath>

#include "fastlingam/linalg/eigenvectors.hpp"
#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/regression/least_squares.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

// A triangular factor keeps the small axes that a covariance loses when units differ widely. So it
// serves where all axes are wanted, and wherever the quicker way gives up.

Matrix all_axes(Sample& sample, const Vector& scale, Context& context) {
  add_correlations(sample, context);
  try {
    const Matrix upper = factor_columns(sample, first_indices(sample.cols()), context).upper;
    return principal_axes(scale.asDiagonal() * upper.transpose(), context);
  } catch (const DataError& error) {
    throw DataError(error.fault, error.columns,
                    error.advice + ", or set n_components to the number of independent columns");
  }
}

Matrix axes_from_columns(const Sample& sample, const Vector& scale, Index count, Context& context) {
  const Matrix products =
      cross_product(sample.values, sample.values, context) / real(sample.rows());
  if (const auto found =
          leading_eigenpairs(scale.asDiagonal() * products * scale.asDiagonal(), count, context)) {
    return found->vectors * found->values.cwiseSqrt().asDiagonal();
  }
  const Matrix upper = cholesky_from_data(sample, first_indices(sample.cols()), context);
  return principal_axes(scale.asDiagonal() * upper.transpose(), context).leftCols(count);
}

Matrix axes_from_rows(const Sample& sample, const Vector& scale, Index count, Context& context) {
  const Table table = sample.values.table();
  Columns<double> rows =
      copy_columns({table.data, table.cols, table.rows, table.col_stride, 1}, context);
  const Vector factor = scale / std::sqrt(real(sample.rows()));
  context.parallel_for(rows.cols(), real(rows.rows()),
                       [&](Index r) { rows.vector(r).array() *= factor.array(); });
  if (const auto found = leading_eigenpairs(cross_product(rows, rows, context), count, context)) {
    return to_matrix(product(rows, found->vectors, context));
  }
  const Matrix upper = qr_factor(to_matrix(rows), context);
  Matrix mixes = principal_axes(upper.transpose(), context).leftCols(count);
  mixes.colwise().normalize();
  return to_matrix(product(rows, mixes, context));
}

}  // namespace

Matrix leading_axes(Sample& sample, Index count, Context& context) {
  const bool all = count == sample.cols();
  const double unit = sample.scale.maxCoeff();
  const Vector scale = sample.scale / unit;
  Matrix axes = all                             ? all_axes(sample, scale, context)
                : sample.rows() < sample.cols() ? axes_from_rows(sample, scale, count, context)
                                                : axes_from_columns(sample, scale, count, context);
  axes = (scale.array() > 0).cast<double>().matrix().asDiagonal() * axes;
  for (Index j = 0; j < count; ++j) {
    if (!(axes.col(j).norm() > (all ? 1e-14 : 1e-11) * axes.col(0).norm())) {
      throw std::invalid_argument(
          "the data span only " + std::to_string(j) +
          " dimensions; lower n_components, or give the columns like units");
    }
    Index first = 0;
    while (axes(first, j) == 0) ++first;
    if (axes(first, j) < 0) axes.col(j) *= -1;
  }
  return unit * axes;
}

}  // namespace fastlingam
