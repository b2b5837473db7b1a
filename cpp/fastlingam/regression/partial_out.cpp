#include "fastlingam/regression/partial_out.hpp"

#include <Eigen/QR>
#include <limits>
#include <stdexcept>

#include "fastlingam/linalg/orthogonal.hpp"

namespace fastlingam {
namespace {

Matrix centred(const Table& table) {
  Matrix values =
      Matrix::NullaryExpr(table.rows, table.cols, [&](Index r, Index j) { return table(r, j); });
  for (Index j = 0; j < table.cols; ++j) values.col(j).array() -= values.col(j).mean();
  return values;
}

}  // namespace

PartialledOut partial_out(const Table& predictors, const Table& targets, Context& context) {
  if (predictors.rows != targets.rows || targets.rows < 1) {
    throw std::invalid_argument("the predictors and the targets need the same rows");
  }
  PartialledOut found{Matrix(predictors.cols, targets.cols), centred(targets)};
  if (found.slopes.size() == 0) return found;
  const Matrix x = centred(predictors);
  Eigen::CompleteOrthogonalDecomposition<Matrix> factor;
  factor.setThreshold(std::numeric_limits<double>::epsilon() * real(std::max(x.rows(), x.cols())));
  factor.compute(x);
  constexpr Index kBlock = 64;
  const Index blocks = (targets.cols + kBlock - 1) / kBlock;
  context.parallel_for(blocks, real(kBlock * x.size()), [&](Index block) {
    const Index first = block * kBlock;
    const Index count = std::min(kBlock, targets.cols - first);
    found.slopes.middleCols(first, count) = factor.solve(found.residuals.middleCols(first, count));
  });
  found.residuals -= multiply(x, found.slopes, context);
  return found;
}

}  // namespace fastlingam
