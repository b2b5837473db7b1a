#include "fastlingam/prune/retest.hpp"

#include <cmath>

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/regression/normal_scores.hpp"

namespace fastlingam {
namespace {

/// The squared z-score of each column in the regression of the last one on the others.
Vector robust_scores(const Columns<double>& all, const Matrix& gram, const Indices& columns,
                     Context& context) {
  const Index count = length(columns) - 1;
  const auto upper = cholesky(gram(columns, columns), 1e-9, context);
  if (!upper) return Vector::Constant(count, HUGE_VAL);
  const Matrix inverse = invert_upper(*upper, context);
  const auto root = inverse.topLeftCorner(count, count);
  // Each row's pull on each weight, and then its residual.
  Matrix combination = Matrix::Zero(all.cols(), count + 1);
  const Indices parents(columns.begin(), columns.end() - 1);
  combination(parents, Eigen::seqN(0, count)) = root * root.transpose();
  combination(columns, count) = inverse.col(count) / inverse(count, count);
  const Columns<double> pulls = product(all, combination, context);
  Eigen::ArrayXd spare = Eigen::ArrayXd::Constant(all.rows(), 1 - 1 / real(all.rows()));
  for (Index k = 0; k < count; ++k)
    spare -= pulls.vector(k).array() * all.vector(parents[k]).array();
  const Vector left_out = pulls.vector(count).array() / spare.max(1e-3);
  return Vector::NullaryExpr(count, [&](Index k) {
    return square(combination(parents[k], count)) /
           pulls.vector(k).cwiseProduct(left_out).squaredNorm();
  });
}

}  // namespace

Indices retested_parents(const Sample& sample, Index target, Indices parents,
                         const Indices& required, Context& context) {
  const Index count = length(parents);
  if (count == 0) return parents;
  Columns<double> scores(sample.rows(), count + 1);
  for (Index k = 0; k <= count; ++k) {
    store_normal_scores(sample.values.col(k < count ? parents[k] : target), scores, k);
  }
  const Matrix gram = cross_product(scores, scores, context);
  const double least = 2 * std::log(real(sample.rows()));
  Indices columns = first_indices(count + 1);
  while (columns.size() > 1) {
    Vector found = robust_scores(scores, gram, columns, context);
    for (Index k = 0; k < found.size(); ++k) {
      if (contains(required, parents[columns[k]])) found[k] = HUGE_VAL;
    }
    Index weakest = 0;
    if (!(found.minCoeff(&weakest) < least)) break;
    columns.erase(columns.begin() + weakest);
  }
  for (Index k = 0; k + 1 < length(columns); ++k) parents[k] = parents[columns[k]];
  parents.resize(columns.size() - 1);
  return parents;
}

}  // namespace fastlingam
