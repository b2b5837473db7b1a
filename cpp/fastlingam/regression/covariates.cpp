#include "fastlingam/regression/covariates.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/linalg/projection.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {

Sample adjusted(Sample sample, const Table& covariates, Context& context) {
  // In multiples of a column's own rounding.
  constexpr double kMinLeft = 1e3;
  if (covariates.cols == 0) return sample;
  Sample design = standardize_columns(covariates, context, Constants::kZeroed);
  const Basis basis = orthonormal_basis(std::move(design.values));
  Sample left{copy_columns(sample.values.table(), context),
              sample.mean,
              sample.scale,
              sample.resolution,
              Matrix(),
              sample.observed};
  const Matrix parts = project_out(left.values, basis.vectors, context);
  Matrix slopes(covariates.cols, sample.cols());
  context.parallel_for(sample.cols(), real(sample.rows() + basis.weights.size()), [&](Index j) {
    slopes.col(j) =
        sample.scale[j] * basis.weights.lazyProduct(parts.col(j)).cwiseQuotient(design.scale);
    auto column = left.values.vector(j);
    const double deviation = column.norm() / std::sqrt(real(sample.rows()));
    const bool is_left = deviation > kMinLeft * sample.resolution[j];
    column *= is_left ? 1 / deviation : 0;
    if (!is_left) return;
    left.scale[j] *= deviation;
    left.resolution[j] /= deviation;
  });
  sample.correlation = Matrix();
  left.adjustment = std::make_shared<Adjustment>(Adjustment{
      std::move(sample), std::move(slopes), std::move(design.mean), basis.vectors.cols()});
  return left;
}

Sample adjusted_sample(const Table& table, Index covariates, Constants constants,
                       Context& context) {
  const Index size = table.cols - covariates;
  Sample sample = adjusted(standardize_columns(middle_columns(table, 0, size), context, constants),
                           middle_columns(table, size, covariates), context);
  for (Index j = 0; covariates > 0 && constants == Constants::kRefused && j < size; ++j) {
    if (sample.values.vector(j).isZero(0)) {
      throw DataError("column {first} follows exactly from the covariates", {j}, "remove it");
    }
  }
  return sample;
}

Columns<double> filled_with_means(const Table& table, Context& context) {
  Columns<double> values = copy_columns(table, context);
  context.parallel_for(table.cols, real(table.rows), [&](Index j) {
    auto column = values.vector(j).array();
    if (!std::isnan(column.sum())) return;
    const auto is_known = !column.isNaN();
    const double mean = is_known.select(column, 0).sum() / std::max(real(is_known.count()), 1.0);
    column = is_known.select(column, mean);
  });
  return values;
}

Sample rough_sample(const Table& table, Index covariates, Context& context) {
  const Index size = table.cols - covariates;
  Columns<double> values = filled_with_means(middle_columns(table, 0, size), context);
  return adjusted(standardize_columns(std::move(values), context, Constants::kZeroed),
                  middle_columns(table, size, covariates), context);
}

Matrix covariate_weights(const Adjustment& adjustment, const SparseGraph& graph) {
  Matrix weights = adjustment.slopes.leftCols(graph.variables());
  for (Index v = 0; v < graph.variables(); ++v) {
    for (Index k = graph.starts[v]; k < graph.starts[v + 1]; ++k) {
      weights.col(v) -= graph.weights[k] * adjustment.slopes.col(graph.causes[k]);
    }
  }
  return weights.transpose();
}

}  // namespace fastlingam
