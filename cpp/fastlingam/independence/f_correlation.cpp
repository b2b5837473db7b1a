#include "fastlingam/independence/f_correlation.hpp"

#include <cmath>

#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {

// The factor is so coarse that its pivots show in the result. So they are the published ones: the
// first row, and then always the row that is worst explained.
Columns<double> canonical_factor(const double* values, Index rows, Context& context) {
  const double width = rows <= 1000 ? 1 : 0.5;
  const double ridge = real(rows) * (rows <= 1000 ? 0.01 : 0.001);
  const double least = ridge / 50;
  std::vector<Vector> columns;
  Vector left = Vector::Ones(rows);
  while (columns.empty() || left.sum() > least) {
    Index pivot = 0;
    const double largest = left.maxCoeff(&pivot);
    Vector column(padded(rows));
    kernels().gaussian_column(values, values[pivot], 1 / width, padded(rows), column.data());
    for (const Vector& earlier : columns)
      kernels().axpy(-earlier[pivot], earlier.data(), column.data(), rows);
    column.head(rows) /= std::sqrt(largest);
    left -= column.head(rows).cwiseAbs2();
    columns.push_back(std::move(column));
    context.poll();
  }
  Columns<double> factor(rows, length(columns));
  for (Index k = 0; k < factor.cols(); ++k)
    factor.vector(k) = columns[k].head(rows).array() - columns[k].head(rows).mean();
  Matrix axes = principal_axes(cross_product(factor, factor, context), context);
  const Eigen::ArrayXd sizes = axes.colwise().norm();
  const Index kept = std::max(Index{1}, (sizes >= least).count());
  const Eigen::ArrayXd own = sizes.head(kept).max(1e-300);
  return product(factor,
                 axes.leftCols(kept) * (1 / (own.sqrt() * (own + ridge))).matrix().asDiagonal(),
                 context);
}

double f_correlation(const Columns<double>& x, const Columns<double>& y, Context& context) {
  const Matrix cross = cross_product(x, y, context);
  return std::sqrt(principal_axes(cross.transpose() * cross, context).col(0).norm());
}

}  // namespace fastlingam
