#include "fastlingam/stats/model_fit.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/linalg/triangular.hpp"

namespace fastlingam {
namespace {

/// The digamma function and its derivative, by their asymptotic series.
std::pair<double, double> log_gamma_slopes(double x) {
  double first = 0;
  double second = 0;
  while (x < 10) {
    first -= 1 / x;
    second += 1 / square(x);
    x += 1;
  }
  const double u = 1 / square(x);
  return {first + std::log(x) - 0.5 / x - u * (1.0 / 12 - u * (1.0 / 120 - u / 252)),
          second + (1 + 0.5 / x + u * (1.0 / 6 - u * (1.0 / 30 - u / 42))) / x};
}

/// With Gaussian noise each ratio of variances has a beta law (Wilks 1932), which gives the
/// statistic's exact mean and variance. Where Bartlett's factor misses those of the chi-square law,
/// the statistic is moved to the same quantile of that law.
double matched(double statistic, Index rows, const Parents& parents, Index exogenous) {
  constexpr double kNegligibleShift = 0.05;
  double degrees = 0;
  double mean = 0;
  double variance = 0;
  for (Index position = exogenous; position < length(parents); ++position) {
    const Index count = length(parents[position]);
    const double factor = likelihood_fit_term(rows, count, position - count, std::exp(1.0));
    const auto full = log_gamma_slopes(real(rows - 1 - position) / 2);
    const auto sparse = log_gamma_slopes(real(rows - 1 - count) / 2);
    degrees += real(position - count);
    mean += factor * (sparse.first - full.first);
    variance += square(factor) * (full.second - sparse.second);
  }
  if (std::abs(mean - degrees) <= kNegligibleShift * std::sqrt(2 * degrees)) return statistic;
  return std::max(0.0, degrees + (statistic - mean) * std::sqrt(2 * degrees / variance));
}

}  // namespace

double moment_fit_statistic(const OrderedSample& ordered, const Parents& parents,
                            Context& context) {
  const Index positions = length(parents);
  const Sample& sample = ordered.sample;
  Indices first_column(positions + 1, 0);
  for (Index position = ordered.exogenous; position < positions; ++position) {
    first_column[position + 1] = first_column[position] + position - length(parents[position]);
  }
  if (first_column.back() == 0) return 0;

  Columns<double> products(sample.rows(), first_column.back());
  Vector sums(products.cols());
  context.parallel_for(
      positions - ordered.exogenous, real(sample.rows() * positions), [&](Index k) {
        const Index position = ordered.exogenous + k;
        const Indices& own = parents[position];
        const auto residual = [&](Index target) {
          const Vector weights = regress(ordered.factor, target, own, context).weights;
          Vector result = sample.values.vector(ordered.columns[target]);
          for (Index p = 0; p < length(own); ++p) {
            result -= weights[p] * sample.values.vector(ordered.columns[own[p]]);
          }
          return Vector(result.normalized());
        };
        const Vector noise = residual(position) * std::sqrt(real(sample.rows()));
        Index column = first_column[position];
        for (Index earlier = 0; earlier < position; ++earlier) {
          if (std::binary_search(own.begin(), own.end(), earlier)) continue;
          products.vector(column) = noise.cwiseProduct(residual(earlier));
          sums[column] = products.vector(column).sum();
          ++column;
        }
      });
  const auto upper = cholesky(cross_product(products, products, context), 1e-12, context);
  if (!upper) {
    throw std::invalid_argument(
        "the moments behind T2 are linearly dependent, as with few-valued columns; use "
        "method='t3'");
  }
  solve_upper_transposed(*upper, sums.size(), sums.data());
  return sums.squaredNorm();
}

double likelihood_fit_statistic(const OrderedFactor& factor, const Parents& parents,
                                Index exogenous, const Matrix& inflation, Calibration calibration,
                                Context& context) {
  if (inflation.size() > 0 && inflation.rows() != factor.size()) {
    throw std::invalid_argument("the inflation does not fit the factor");
  }
  Vector terms = Vector::Zero(factor.size());
  context.parallel_for(factor.size() - exogenous, regression_cost(factor.size()) / 2, [&](Index k) {
    const Index position = exogenous + k;
    const Index count = length(parents[position]);
    const double variance = regress(factor, position, parents[position], context).residual_variance;
    terms[position] = likelihood_fit_term(factor.rows, count, position - count,
                                          variance / square(factor.upper(position, position)));
    if (inflation.size() > 0 && count < position) {
      const double of_parents = inflation(position, parents[position]).sum();
      terms[position] *=
          real(position - count) / (inflation.row(position).head(position).sum() - of_parents);
    }
  });
  const double statistic = std::max(0.0, terms.sum());
  return calibration == Calibration::kBartlett
             ? statistic
             : matched(statistic, factor.rows, parents, exogenous);
}

}  // namespace fastlingam
