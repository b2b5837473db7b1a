#include "fastlingam/stats/granger.hpp"

#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/linalg/triangular.hpp"

namespace fastlingam {
namespace {

/// b' inverse(covariance) b, for the leading `size` entries.
double quadratic_form(Vector b, const Matrix& covariance, Index size, Context& context) {
  const auto upper = cholesky(covariance.topLeftCorner(size, size), 0, context);
  if (!upper) throw std::invalid_argument("the lags are too nearly dependent to test");
  solve_upper_transposed(*upper, size, b.data());
  return b.head(size).squaredNorm();
}

}  // namespace

GrangerStatistics granger_statistics(const OrderedFactor& factor, const Indices& order,
                                     Context& context, const Matrix& inflation) {
  const Index size = length(order);
  const Indices variables = first_indices(size);
  if (size == 0 || factor.size() == 0 || factor.size() % size != 0 ||
      (inflation.size() > 0 && inflation.rows() != factor.size()) ||
      !std::is_permutation(order.begin(), order.end(), variables.begin())) {
    throw std::invalid_argument("the order does not fit the factor");
  }
  const Index past = factor.size() - size;
  const Index lags = past / size;
  // With U the inverse of the Cholesky factor, the regression of position p on all before it has
  // the weights -U(:, p) / U(p, p), and their covariance is proportional to U(:, :p) U(:, :p)'.
  const Matrix inverse = invert_upper(factor.upper, context);
  const Matrix plain_weights =
      multiply(inverse.topLeftCorner(past, past), factor.upper.topRightCorner(past, size), context);
  const Vector plain_variances = factor.upper.bottomRightCorner(size, size).colwise().squaredNorm();

  GrangerStatistics result{Matrix(size, size), Matrix(size, size)};
  context.parallel_for(size, 500 * real(size), [&](Index cause_position) {
    const Index cause = order[cause_position];
    Indices lagged(lags);
    for (Index lag = 0; lag < lags; ++lag) lagged[lag] = lag * size + cause;
    Indices positions = lagged;
    positions.push_back(past + cause_position);
    const Matrix rows = inverse(positions, Eigen::indexing::all);
    const Matrix plain_covariance = rows.leftCols(past) * rows.leftCols(past).transpose();
    Matrix covariance = plain_covariance;
    for (Index k = 0; k < size; ++k) {
      const Index position = past + k;
      result.classic(order[k], cause) =
          quadratic_form(plain_weights(lagged, k), plain_covariance, lags, context) *
          real(factor.rows - past - 1) / plain_variances[k];
      result.generalized(order[k], cause) =
          quadratic_form(rows.col(position), covariance, lags + (cause_position < k ? 1 : 0),
                         context) *
          real(factor.rows - position - 1);
      if (inflation.size() > 0 && lags > 0) {
        // The first-order correction of Rao and Scott (1981).
        result.generalized(order[k], cause) /=
            inflation(position, cause_position < k ? positions : lagged).mean();
      }
      covariance += rows.col(position) * rows.col(position).transpose();
    }
  });
  return result;
}

}  // namespace fastlingam
