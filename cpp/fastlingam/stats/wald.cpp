#include "fastlingam/stats/wald.hpp"

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/stats/chi_square.hpp"

namespace fastlingam {
namespace {

/// The regression on all positions up to the last parent, with the weights of the others then held
/// at zero one by one. It is quick if those are few.
Estimates restricted_estimates(const OrderedFactor& factor, const Matrix& inverse, Index position,
                               const Indices& parents, Context& context) {
  const Index count = parents.back() + 1;
  const auto root = inverse.topLeftCorner(count, count);
  const auto column = factor.upper.col(position);
  Vector weights = root * column.head(count);
  Vector variances = Vector::Zero(count);
  for (Index j = 0; j < count; ++j) variances.head(j + 1) += root.col(j).head(j + 1).cwiseAbs2();
  double residual = column.segment(count, position + 1 - count).squaredNorm();
  std::vector<Vector> removed;
  for (Index j = 0; j < count; ++j) {
    if (contains(parents, j)) continue;
    context.poll();
    Vector covariances = root * root.row(j).transpose();
    for (const Vector& earlier : removed) covariances -= earlier[j] * earlier;
    const double deviation = std::sqrt(covariances[j]);
    covariances /= deviation;
    const double score = weights[j] / deviation;
    weights -= score * covariances;
    variances -= covariances.cwiseAbs2();
    residual += square(score);
    removed.push_back(std::move(covariances));
  }
  const double degrees = real(factor.rows - length(parents) - 1);
  return {weights(parents), (variances(parents) * (residual / degrees)).cwiseSqrt()};
}

}  // namespace

std::vector<Estimates> regression_estimates(const OrderedFactor& factor, const Parents& parents,
                                            Context& context) {
  const Index positions = factor.size();
  std::vector<Estimates> result(parents.size());
  // One inverse serves every position that has all earlier ones as parents, or nearly all.
  const Matrix inverse = invert_upper(factor.upper, context);
  Vector sums = Vector::Zero(positions);
  for (Index position = 0; position < positions; ++position) {
    if (length(parents[position]) == position) {
      result[position] = estimates_from(inverse, position, sums, factor.rows);
    }
    sums += inverse.col(position).cwiseAbs2();
  }
  context.parallel_for(positions, regression_cost(positions), [&](Index position) {
    const Indices& own = parents[position];
    if (length(own) == position || own.empty()) return;
    if (factor.well_conditioned && 8 * (own.back() + 1 - length(own)) < length(own)) {
      result[position] = restricted_estimates(factor, inverse, position, own, context);
    } else {
      const Matrix upper = regression_cholesky(factor, position, own, context);
      result[position] = last_estimates(upper, factor.rows, context);
    }
  });
  return result;
}

EstimateMatrices full_estimates(const OrderedFactor& factor, Index exogenous, const Vector& scale,
                                const Mask& forbidden, const Matrix& inflation, Context& context) {
  const Index positions = factor.size();
  const auto fits = [&](const auto& matrix) {
    return matrix.size() == 0 || (matrix.rows() == positions && matrix.cols() == positions);
  };
  if (scale.size() != positions || !fits(forbidden) || !fits(inflation)) {
    throw std::invalid_argument("the scales or the matrices do not fit the factor");
  }
  const Parents allowed = allowed_parents(positions, exogenous, forbidden);
  const std::vector<Estimates> estimates = regression_estimates(factor, allowed, context);
  EstimateMatrices result{Matrix::Constant(positions, positions, NAN),
                          Matrix::Constant(positions, positions, NAN)};
  for (Index position = exogenous; position < positions; ++position) {
    for (Index k = 0; k < length(allowed[position]); ++k) {
      const Index cause = allowed[position][k];
      const double units = scale[position] / scale[cause];
      result.weights(position, cause) = estimates[position].weights[k] * units;
      result.errors(position, cause) = estimates[position].errors[k] * units;
    }
  }
  if (inflation.size() > 0) result.errors.array() *= inflation.array().sqrt();
  return result;
}

double wald_p_value(double statistic) { return chi_square_tail(statistic, 1); }

Matrix wald_p_values(const Matrix& statistics, Correction correction) {
  Indices tested;
  for (Index k = 0; k < statistics.size(); ++k) {
    if (!std::isnan(statistics(k))) tested.push_back(k);
  }
  Vector found(length(tested));
  for (Index k = 0; k < found.size(); ++k) found[k] = wald_p_value(statistics(tested[k]));
  found = adjust_p_values(found, correction);
  Matrix p_values = statistics;
  for (Index k = 0; k < found.size(); ++k) p_values(tested[k]) = found[k];
  return p_values;
}

}  // namespace fastlingam
