// Our own small routines, against the standard library's and Eigen's.
#include <Eigen/LU>

#include "check.hpp"
#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/regression/stepwise.hpp"
#include "fastlingam/runtime/random.hpp"

using namespace fastlingam;

namespace {

void test_sorting(Tally& tally) {
  Random random(6, 0);
  for (const Index count : {0, 1, 2, 25, 1000, 70000}) {
    for (const double scale : {0.0, 1e-9, 1.0, 1e300}) {
      std::vector<double> values(count);
      for (double& value : values) value = scale * std::round(1e4 * random.normal()) / 1e4;
      const std::vector<double> sorted = sorted_copy(values.data(), count);
      std::sort(values.begin(), values.end());
      tally.check(sorted == values, "sorting " + std::to_string(count));
    }
  }
}

void test_parent_sets(Tally& tally) {
  constexpr Index kVariables = 45;
  Random random(7, 0);
  Matrix x = Matrix::NullaryExpr(100, kVariables, [&] { return random.normal(); });
  x.colwise().normalize();
  const Matrix correlation = x.transpose() * x;
  const DenseCorrelations correlations(correlation);
  // The squared partial correlation of each of the columns with the last.
  const auto partial = [&](const Indices& columns) -> Vector {
    const Matrix precision = Matrix(correlation(columns, columns)).inverse();
    const Index last = length(columns) - 1;
    return precision.col(last).cwiseAbs2().cwiseQuotient(precision.diagonal()).head(last) /
           precision(last, last);
  };
  const Index target = kVariables - 1;
  Stepwise fit;
  fit.reset(correlations, target);
  for (Index step = 0; step < 300; ++step) {
    const Index column = random.below(target);
    const std::string name = " at step " + std::to_string(step);
    Indices columns = fit.parents();
    if (fit.has(column)) {
      fit.drop(column);
    } else {
      columns.insert(columns.end(), {column, target});
      const double expected = partial(columns)[length(columns) - 2];
      tally.check(std::abs(fit.partial_r2(column) - expected) < 1e-13,
                  "a partial r2 outside" + name);
      tally.check(std::abs(fit.gains()[column] / fit.residual_variance() - expected) < 1e-13,
                  "a gain" + name);
      fit.add(column);
    }
    const Indices& parents = fit.parents();
    const Vector weights =
        Matrix(correlation(parents, parents)).inverse() * correlation(parents, target);
    const Vector partial_r2s = partial(joined<Index>({parents, {target}}));
    for (Index k = 0; k < length(parents); ++k) {
      tally.check(std::abs(fit.weight(parents[k]) - weights[k]) < 1e-13, "a weight" + name);
      tally.check(std::abs(fit.partial_r2(parents[k]) - partial_r2s[k]) < 1e-13,
                  "a partial r2" + name);
    }
  }
}

}  // namespace

void test_linalg(Tally& tally) {
  test_sorting(tally);
  test_parent_sets(tally);
}
