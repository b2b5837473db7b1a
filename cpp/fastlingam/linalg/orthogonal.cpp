#include "fastlingam/linalg/orthogonal.hpp"

#include <cmath>
#include <stdexcept>

#include "fastlingam/linalg/columns.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

/// Rotates two columns to a right angle (Hestenes 1958). Returns false if they were at one.
bool rotate_apart(Matrix& a, Vector& squares, Index i, Index j) {
  double* x = a.col(i).data();
  double* y = a.col(j).data();
  const double overlap = kernels().dot(x, y, a.rows());
  if (!(std::abs(overlap) > 1e-14 * std::sqrt(squares[i]) * std::sqrt(squares[j]))) return false;
  const double cotangent = (squares[j] - squares[i]) / (2 * overlap);
  const double tangent =
      std::copysign(1 / (std::abs(cotangent) + std::hypot(1.0, cotangent)), cotangent);
  const double cosine = 1 / std::sqrt(1 + square(tangent));
  const double sine = cosine * tangent;
  // A rotation is three shears, and a shear is a kernel.
  const double shear = -sine / (1 + cosine);
  kernels().axpy(shear, y, x, a.rows());
  kernels().axpy(sine, x, y, a.rows());
  kernels().axpy(shear, y, x, a.rows());
  squares[i] = std::abs(squares[i] - tangent * overlap);
  squares[j] = std::abs(squares[j] + tangent * overlap);
  return true;
}

}  // namespace

Matrix multiply(const Matrix& a, const Matrix& b, Context& context) {
  return to_matrix(product(copy_columns(table_of(a), context), b, context));
}

Matrix nearest_orthogonal(const Matrix& a, Context& context) {
  // Newton-Schulz, with the scaling of Chen and Chow (2014) from a guess of the least singular
  // value. A wrong guess only costs steps.
  const Matrix identity = Matrix::Identity(a.cols(), a.cols());
  const Matrix scaled = a / a.cwiseAbs().maxCoeff();
  Columns<double> x = copy_columns(table_of(scaled), context);
  double least = 0;
  for (int step = 0; step < 90; ++step) {
    Matrix gram = cross_product(x, x, context);
    double shrink = 1;
    if (step == 0) {
      shrink = 1 / std::sqrt(gram.cwiseAbs().colwise().sum().maxCoeff());
      gram *= square(shrink);
      least = std::max(1e-3, 0.7 * std::sqrt(gram.diagonal().minCoeff()));
    }
    const double error = (gram - identity).cwiseAbs().maxCoeff();
    const bool last = error < 1e-8;
    const double boost = last ? 1 : std::sqrt(3 / (1 + least + square(least)));
    x = product(x, 0.5 * boost * shrink * (3 * identity - square(boost) * gram), context);
    if (last) return to_matrix(x);
    least = 0.5 * boost * least * (3 - square(boost * least));
  }
  throw std::invalid_argument(
      "the unmixing matrix is singular; give a w_init of full rank, or whiten the data");
}

Matrix principal_axes(Matrix a, Context& context) {
  const Index cols = a.cols();
  Vector squares;
  for (int sweep = 0; sweep < 40; ++sweep) {
    // Sorted columns converge in fewer sweeps.
    squares = a.colwise().squaredNorm();
    Indices longest = first_indices(cols);
    std::stable_sort(longest.begin(), longest.end(),
                     [&](Index i, Index j) { return squares[i] > squares[j]; });
    a = a(Eigen::indexing::all, longest).eval();
    squares = squares(longest).eval();
    bool rotated = false;
    for (Index i = 0; i < cols; ++i) {
      for (Index j = i + 1; j < cols; ++j) rotated |= rotate_apart(a, squares, i, j);
      context.poll();
    }
    if (!rotated) break;
  }
  return a;
}

Matrix invert(const Matrix& a, Context& context) {
  // Gauss-Jordan on columns, with partial pivoting: [a; I] becomes [I; inverse].
  const Index size = a.cols();
  Matrix work(2 * size, size);
  work << a, Matrix::Identity(size, size);
  for (Index i = 0; i < size; ++i) {
    Index pivot = 0;
    work.row(i).tail(size - i).cwiseAbs().maxCoeff(&pivot);
    work.col(i).swap(work.col(i + pivot));
    work.col(i) /= double{work(i, i)};
    context.parallel_for(size, 0.2 * real(size), [&](Index j) {
      if (j != i) kernels().axpy(-work(i, j), &work(i, i), &work(i, j), 2 * size - i);
    });
  }
  return work.bottomRows(size);
}

}  // namespace fastlingam
