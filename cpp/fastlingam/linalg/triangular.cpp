#include "fastlingam/linalg/triangular.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {

std::optional<Matrix> cholesky(Matrix gram, double least_pivot, Context& context) {
  constexpr Index kBlock = 48;
  const auto dot = kernels().dot;
  const Index size = gram.rows();
  const auto reduce = [&](Index column, Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      gram(i, column) = (gram(i, column) - dot(&gram(0, i), &gram(0, column), i)) / gram(i, i);
    }
  };
  for (Index begin = 0; begin < size; begin += kBlock) {
    const Index end = std::min(size, begin + kBlock);
    for (Index j = begin; j < end; ++j) {
      reduce(j, begin, j);
      const double pivot = gram(j, j) - dot(&gram(0, j), &gram(0, j), j);
      if (!(pivot > least_pivot)) return std::nullopt;
      gram(j, j) = std::sqrt(pivot);
    }
    context.parallel_for(size - end, kBlock * (10 + 0.1 * real(end)),
                         [&](Index j) { reduce(end + j, begin, end); });
  }
  gram.triangularView<Eigen::StrictlyLower>().setZero();
  return gram;
}

Matrix qr_factor(Matrix tall, Context& context) {
  // Modified Gram-Schmidt, whose R is as accurate as Householder's (Björck and Paige 1992).
  const Kernels& kernel = kernels();
  const Index rows = tall.rows();
  const Index cols = tall.cols();
  Matrix upper = Matrix::Zero(cols, cols);
  for (Index i = 0; i < cols; ++i) {
    double* pivot = tall.col(i).data();
    upper(i, i) = std::sqrt(kernel.dot(pivot, pivot, rows));
    if (upper(i, i) == 0) continue;
    tall.col(i) /= upper(i, i);
    context.parallel_for(cols - i - 1, 0.4 * real(rows), [&](Index offset) {
      const Index j = i + 1 + offset;
      upper(i, j) = kernel.dot(pivot, tall.col(j).data(), rows);
      kernel.axpy(-upper(i, j), pivot, tall.col(j).data(), rows);
    });
  }
  return upper;
}

void solve_upper(const Matrix& upper, Index size, double* x) {
  const auto axpy = kernels().axpy;
  for (Index j = size - 1; j >= 0; --j) {
    x[j] /= upper(j, j);
    axpy(-x[j], upper.col(j).data(), x, j);
  }
}

void solve_upper_transposed(const Matrix& upper, Index size, double* x) {
  const auto dot = kernels().dot;
  for (Index j = 0; j < size; ++j) x[j] = (x[j] - dot(upper.col(j).data(), x, j)) / upper(j, j);
}

double invert_in_place(Matrix& a) {
  constexpr double kMinPivot = 1e-13;
  double log_determinant = 0;
  const Index size = a.cols();
  for (Index k = 0; k < size; ++k) {
    const double pivot = a(k, k);
    if (!(pivot > kMinPivot)) return HUGE_VAL;
    log_determinant += std::log(pivot);
    a(k, k) = 1;
    a.col(k) /= pivot;
    for (Index j = 0; j < size; ++j) {
      if (j == k) continue;
      const double factor = std::exchange(a(k, j), 0);
      for (Index i = 0; i < size; ++i) a(i, j) -= factor * a(i, k);
    }
  }
  return log_determinant;
}

Matrix invert_upper(const Matrix& upper, Context& context) {
  Matrix inverse = Matrix::Identity(upper.rows(), upper.cols());
  context.parallel_for(upper.cols(), 0.05 * real(upper.size()),
                       [&](Index j) { solve_upper(upper, j + 1, inverse.col(j).data()); });
  return inverse;
}

}  // namespace fastlingam
