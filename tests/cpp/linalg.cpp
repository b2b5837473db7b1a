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
  const Stepwise stepwise(correlations, x.rows(), 1);
  // The squared partial correlation of each of the columns with the last.
  const auto partial = [&](const Indices& columns) -> Vector {
    const Matrix precision = Matrix(correlation(columns, columns)).inverse();
    const Index last = length(columns) - 1;
    return precision.col(last).cwiseAbs2().cwiseQuotient(precision.diagonal()).head(last) /
           precision(last, last);
  };
  for (Index count = 0; count + 2 <= kVariables; ++count) {
    const Index target = kVariables - 1;
    const ParentSet set = stepwise.fit(target, first_indices(count));
    Indices columns = set.parents;
    columns.push_back(target);
    const std::string name = " of " + std::to_string(count) + " parents";
    tally.check((set.upper.transpose() * set.upper - correlation(columns, columns)).norm() < 1e-13,
                "the factor" + name);
    tally.check((set.strengths() - partial(columns)).norm() < 1e-13, "the strengths" + name);
    columns.insert(columns.end() - 1, count);
    tally.check(std::abs(stepwise.strengths_outside(set)[count] - partial(columns)[count]) < 1e-13,
                "a strength outside a set" + name);
  }
}

}  // namespace

void test_linalg(Tally& tally) {
  test_sorting(tally);
  test_parent_sets(tally);
}
