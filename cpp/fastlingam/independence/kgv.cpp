#include "fastlingam/independence/kgv.hpp"

#include <utility>

#include "fastlingam/independence/low_rank.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/regression/sample.hpp"

namespace fastlingam {
namespace {

/// The sum of the logarithms of the pivots. The matrices here are similar to symmetric ones with
/// eigenvalues in (0, 1], so the determinant is positive.
double log_determinant(Matrix a) {
  double sum = 0;
  for (Index k = a.cols() - 1; k >= 0; --k) {
    Index pivot = 0;
    a.row(k).head(k + 1).cwiseAbs().maxCoeff(&pivot);
    a.col(k).swap(a.col(pivot));
    sum += std::log(std::abs(a(k, k)));
    for (Index j = 0; j < k; ++j) a.col(j).head(k) -= a(k, j) / a(k, k) * a.col(k).head(k);
  }
  return sum;
}

}  // namespace

KgvFactor kgv_factor(const double* values, Index rows, Context& context, double scale) {
  const bool few = rows <= 1000;
  const double half_kappa = few ? 0.01 : 0.001;
  FactorOptions options;
  options.width = (few ? 1 : 0.5) / scale;
  options.tolerance = 1e-4 * half_kappa;
  Columns<double> features = factor_gaussian_kernel(values, rows, options, context).features;

  // With S = G'G and T = (S + c I)^-1, the middle is T S T = T - c T T.
  const double ridge = half_kappa * real(rows);
  Matrix gram = cross_product(features, features, context);
  gram.diagonal().array() += ridge;
  const auto upper = cholesky(std::move(gram), 0, context);
  if (!upper) throw std::invalid_argument("the kernel matrix is not finite");
  const Matrix root = invert_upper(*upper, context);
  const Matrix inverse = root * root.transpose();
  return {std::move(features), inverse - ridge * inverse * inverse};
}

double kgv(const KgvFactor& x, const KgvFactor& y, Context& context) {
  // det [I, Rx Ry; Ry Rx, I] = det(I - Rx^2 Ry^2), which has the size of the factors' rank.
  const Matrix cross = cross_product(x.features, y.features, context);
  const Matrix coupling = (x.middle * cross) * (y.middle * cross.transpose());
  const Matrix identity = Matrix::Identity(cross.rows(), cross.rows());
  return std::max(0.0, -0.5 * log_determinant(identity - coupling));
}

Matrix pairwise_kgv(const Table& table, Context& context) {
  const Sample sample = standardize_columns(table, context);
  Matrix result = Matrix::Zero(table.cols, table.cols);
  for_each_factor_pair(
      table.cols, 400 * real(table.rows),
      [&](Index j) { return kgv_factor(sample.values.col(j), table.rows, context); },
      [&](Index i, const KgvFactor& x, Index j, const KgvFactor& y) {
        result(i, j) = result(j, i) = kgv(x, y, context);
      },
      context);
  return result;
}

}  // namespace fastlingam
