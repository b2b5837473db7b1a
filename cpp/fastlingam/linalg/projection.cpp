#include "fastlingam/linalg/projection.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {

Basis orthonormal_basis(Columns<double> columns, double tolerance) {
  const Kernels& kernel = kernels();
  const Index rows = columns.rows();
  Matrix weights = Matrix::Identity(columns.cols(), columns.cols());
  Indices kept;
  for (Index j = 0; j < columns.cols(); ++j) {
    double* own = columns.col(j);
    const double before = columns.vector(j).norm();
    double left = 0;
    for (int pass = 0; pass < 2; ++pass) {
      for (const Index i : kept) {
        const double along = kernel.dot(columns.col(i), own, rows);
        kernel.axpy(-along, columns.col(i), own, rows);
        weights.col(j) -= along * weights.col(i);
      }
      left = columns.vector(j).norm();
      if (!(left > (pass == 0 ? tolerance * before : 0) && std::isfinite(left))) left = 0;
      if (left == 0) break;
      columns.vector(j) /= left;
      weights.col(j) /= left;
    }
    if (left == 0) continue;
    kept.push_back(j);
  }
  if (length(kept) == columns.cols()) return {std::move(columns), std::move(weights)};
  Basis basis{Columns<double>(rows, length(kept)), weights(Eigen::indexing::all, kept)};
  for (Index k = 0; k < length(kept); ++k) basis.vectors.vector(k) = columns.vector(kept[k]);
  return basis;
}

void subtract_product(Columns<double>& columns, const Columns<double>& vectors,
                      const Matrix& weights, Context& context) {
  if (vectors.cols() == 0) return;
  std::vector<const double*> pointers(vectors.cols());
  for (Index k = 0; k < vectors.cols(); ++k) pointers[k] = vectors.col(k);
  const double cost = 0.1 * real(columns.rows() * (4 + vectors.cols()));
  context.parallel_for(columns.cols(), cost, [&](Index j) {
    kernels().subtract_sum(columns.col(j), pointers.data(), weights.col(j).data(), vectors.cols(),
                           columns.padded_rows(), columns.col(j));
  });
}

Matrix project_out(Columns<double>& columns, const Columns<double>& vectors, Context& context) {
  Matrix parts = cross_product(vectors, columns, context);
  subtract_product(columns, vectors, parts, context);
  return parts;
}

}  // namespace fastlingam
