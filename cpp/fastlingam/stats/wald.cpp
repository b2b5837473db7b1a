#include "fastlingam/stats/wald.hpp"

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/stats/chi_square.hpp"

namespace fastlingam {
namespace {

/// `inverse` is that of the triangle of the parents and then the target, which is its column
/// `count`. `sums` holds the squared lengths of its rows, up to that column.
Estimates estimates_from(const Matrix& inverse, Index count, const Vector& sums, Index rows) {
  const double deviation = 1 / inverse(count, count);
  return {-deviation * inverse.col(count).head(count),
          deviation * (sums.head(count) / real(rows - count - 1)).cwiseSqrt()};
}

}  // namespace

Estimates last_estimates(const Matrix& upper, Index rows, Context& context) {
  const Matrix inverse = invert_upper(upper, context);
  const Index count = upper.cols() - 1;
  return estimates_from(inverse, count, inverse.leftCols(count).rowwise().squaredNorm(), rows);
}

std::vector<Estimates> regression_estimates(const OrderedFactor& factor, const Parents& parents,
                                            Context& context) {
  std::vector<Estimates> result(parents.size());
  // One inverse serves every place that has all earlier ones as parents.
  const Matrix inverse = invert_upper(factor.upper, context);
  Vector sums = Vector::Zero(factor.size());
  for (Index place = 0; place < factor.size(); ++place) {
    if (length(parents[place]) == place) {
      result[place] = estimates_from(inverse, place, sums, factor.rows);
    }
    sums += inverse.col(place).cwiseAbs2();
  }
  context.parallel_for(factor.size(), regression_cost(factor.size()), [&](Index place) {
    const Index count = length(parents[place]);
    if (count == place || count == 0) return;
    const Matrix upper = regression_triangle(factor, place, parents[place], context);
    result[place] = last_estimates(upper, factor.rows, context);
  });
  return result;
}

EstimateMatrices full_estimates(const OrderedFactor& factor, Index given, const Vector& scale,
                                Context& context) {
  const Index places = factor.size();
  if (scale.size() != places) throw std::invalid_argument("the scales do not fit the factor");
  const Matrix inverse = invert_upper(factor.upper, context);
  EstimateMatrices result{Matrix::Constant(places, places, NAN),
                          Matrix::Constant(places, places, NAN)};
  Vector sums = Vector::Zero(places);
  for (Index place = 0; place < places; ++place) {
    if (place >= given) {
      const Estimates own = estimates_from(inverse, place, sums, factor.rows);
      const Vector units = scale[place] / scale.head(place).array();
      result.weights.row(place).head(place) = own.weights.cwiseProduct(units);
      result.errors.row(place).head(place) = own.errors.cwiseProduct(units);
    }
    sums += inverse.col(place).cwiseAbs2();
  }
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
