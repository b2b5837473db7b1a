#include "fastlingam/stats/depth.hpp"

#include <cmath>

#include "fastlingam/regression/covariates.hpp"

namespace fastlingam {
namespace {

constexpr Index kMinColumns = 30;
/// The variance of the sum of the standardised logarithms, over that of independent ones.
constexpr double kMinVarianceRatio = 3;
/// Many columns reach that ratio at a mean correlation that is too slight to matter.
constexpr double kMinCorrelation = 0.005;

/// Estimated counts need not be whole, but have many zeros. Ratings and flags stay small.
bool looks_like_counts(const Table& table, Context& context) {
  for (Index j = 0; j < table.cols; ++j) {
    if (table(0, j) < 0) return false;
  }
  Eigen::Array4Xd facts(4, table.cols);
  context.parallel_for(table.cols, 2 * real(table.rows), [&](Index j) {
    const Eigen::ArrayXd own =
        Eigen::ArrayXd::NullaryExpr(table.rows, [&](Index r) { return table(r, j); });
    facts.col(j) << real((own < 0).count()), real((own > own.floor()).count()),
        real((own == 0).count()), own.isNaN().select(0, own).maxCoeff();
  });
  const double zeros = facts.row(2).mean() / real(table.rows);
  return facts.row(0).sum() == 0 && (facts.row(1).sum() == 0 || zeros > 0.1) &&
         facts.row(3).maxCoeff() > (zeros > 0.5 ? 2 : 10);
}

}  // namespace

bool has_uneven_depth(const Table& table, Index covariates, Context& context) {
  const Index size = table.cols - covariates;
  if (size < kMinColumns || table.rows < 2 ||
      !looks_like_counts(middle_columns(table, 0, size), context))
    return false;
  // Counts that were scaled to one total still show their depth, in how many of them are zero.
  Columns<double> logs = copy_columns(table, context);
  context.parallel_for(size, 10 * real(table.rows),
                       [&](Index j) { logs.vector(j) = logs.vector(j).array().log1p(); });
  const Sample sample = rough_sample(logs.table(), covariates, context);
  const double ratio = product(sample.values, Vector::Ones(size), context).vector(0).squaredNorm() /
                       real(sample.rows() * size);
  return ratio > std::max(kMinVarianceRatio, 1 + kMinCorrelation * real(size));
}

}  // namespace fastlingam
