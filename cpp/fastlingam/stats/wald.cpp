#include "fastlingam/stats/wald.hpp"

#include "fastlingam/linalg/triangular.hpp"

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
    const Matrix own =
        invert_upper(regression_triangle(factor, place, parents[place], context), context);
    result[place] =
        estimates_from(own, count, own.leftCols(count).rowwise().squaredNorm(), factor.rows);
  });
  return result;
}

Parents all_earlier(Index places, Index given) {
  Parents parents(places);
  for (Index place = given; place < places; ++place) parents[place] = first_indices(place);
  return parents;
}

}  // namespace fastlingam
