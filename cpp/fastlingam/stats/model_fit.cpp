#include "fastlingam/stats/model_fit.hpp"

#include <utility>

#include "fastlingam/linalg/triangular.hpp"

namespace fastlingam {

double moment_fit_statistic(const OrderedSample& ordered, const Parents& parents,
                            Context& context) {
  const Index places = length(parents);
  const Sample& sample = ordered.sample;
  Indices first_column(places + 1, 0);
  for (Index place = ordered.given; place < places; ++place) {
    first_column[place + 1] = first_column[place] + place - length(parents[place]);
  }
  if (first_column.back() == 0) return 0;

  Columns<double> products(sample.rows(), first_column.back());
  Vector sums(products.cols());
  context.parallel_for(places - ordered.given, real(sample.rows() * places), [&](Index k) {
    const Index place = ordered.given + k;
    const Indices& own = parents[place];
    const auto residual = [&](Index target) {
      const Vector weights = regress(ordered.factor, target, own, context).weights;
      Vector result = sample.values.vector(ordered.columns[target]);
      for (Index p = 0; p < length(own); ++p) {
        result -= weights[p] * sample.values.vector(ordered.columns[own[p]]);
      }
      return Vector(result.normalized());
    };
    const Vector noise = residual(place) * std::sqrt(real(sample.rows()));
    Index column = first_column[place];
    for (Index earlier = 0; earlier < place; ++earlier) {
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

double likelihood_fit_statistic(const OrderedFactor& factor, const Parents& parents, Index given,
                                Context& context) {
  Vector terms = Vector::Zero(factor.size());
  context.parallel_for(factor.size() - given, regression_cost(factor.size()) / 2, [&](Index k) {
    const Index place = given + k;
    const Index count = length(parents[place]);
    const double variance = regress(factor, place, parents[place], context).residual_variance;
    terms[place] = likelihood_fit_term(factor.rows, count, place - count,
                                       variance / square(factor.upper(place, place)));
  });
  return std::max(0.0, terms.sum());
}

}  // namespace fastlingam
