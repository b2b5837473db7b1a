#include "fastlingam/independence/entropy.hpp"

#include "fastlingam/regression/least_squares.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {

Shape column_shape(const Columns<double>& columns, Index j) {
  return {kernels().f64.entropy(columns.col(j), columns.padded_rows()), columns.rows()};
}

void standardized_residual(const Columns<double>& columns, Index i, Index j, double* residual) {
  const Kernels& kernel = kernels();
  const Index rows = columns.rows();
  const double* regressor = columns.col(j);
  Eigen::Map<Vector> result(residual, rows);
  result = columns.vector(i);
  const double slope =
      kernel.dot(residual, regressor, rows) / kernel.dot(regressor, regressor, rows);
  kernel.axpy(-slope, regressor, residual, rows);
  const double squares = kernel.dot(residual, residual, rows);
  if (squares > 0) result *= std::sqrt(real(rows) / squares);
}

std::array<Shape, 2> residual_shapes(const Columns<double>& columns, Index i, Index j,
                                     double correlation) {
  if (nearly_collinear(correlation)) {
    Columns<double> residuals(columns.rows(), 2);
    standardized_residual(columns, i, j, residuals.col(0));
    standardized_residual(columns, j, i, residuals.col(1));
    return {column_shape(residuals, 0), column_shape(residuals, 1)};
  }
  std::array<EntropySums, 2> sums{};
  kernels().f64.pair_entropy(columns.col(i), columns.col(j), correlation, columns.padded_rows(),
                             sums.data());
  return {Shape(sums[0], columns.rows()), Shape(sums[1], columns.rows())};
}

Matrix likelihood_ratios(const Table& table, Context& context) {
  const Sample sample = standardize(table, context);
  const Index cols = sample.cols();
  std::vector<Shape> shapes(cols);
  context.parallel_for(cols, 2 * real(table.rows),
                       [&](Index j) { shapes[j] = column_shape(sample.values, j); });
  Matrix ratios = Matrix::Zero(cols, cols);
  context.parallel_for(cols * cols, 2 * real(table.rows), [&](Index pair) {
    const Index i = pair / cols;
    const Index j = pair % cols;
    if (i >= j) return;
    const double correlation = sample.correlation(i, j);
    if (nearly_collinear(correlation)) factor_columns(sample, {i, j}, context);
    ratios(j, i) =
        likelihood_ratio(shapes[i], shapes[j], residual_shapes(sample.values, i, j, correlation));
    ratios(i, j) = -ratios(j, i);
  });
  return ratios;
}

double screening_error(const Shape& variable, const Shape& residual, double correlation,
                       double tie_share) {
  const double size = std::abs(correlation);
  const double amplification = (1 + size) / std::sqrt(1 - square(size));
  // Rounding averages out over distinct values; the rounded coefficients act on every row alike.
  const double rounding =
      2e-6 * std::sqrt(tie_share) * amplification + 1.2e-7 * (amplification - 1);
  // The polynomial's error is smooth, so it cancels between a variable and a residual close to it.
  const double in_each = 1e-7 + rounding;
  const double in_difference = std::min(2e-7, 1e-8 + 4e-6 * size) + rounding;
  const auto error_of_squares = [&](double before, double after) {
    return 2 * (std::abs(after) * in_difference + std::abs(after - before) * in_each) +
           4 * in_each * in_difference;
  };
  return Shape::kTailWeight * error_of_squares(variable.tail, residual.tail) +
         Shape::kSkewWeight * error_of_squares(variable.skew, residual.skew);
}

double tie_share(const float* values, Index rows) {
  // One row from each of about 3 sqrt(rows) strata meets ties as soon as they matter.
  const Index count = std::min(rows, static_cast<Index>(3 * std::sqrt(real(rows))));
  const Index stratum = rows / count;
  Random random(0, 0);
  std::vector<float> drawn(count);
  for (Index k = 0; k < count; ++k) drawn[k] = values[k * rows / count + random.below(stratum)];
  std::sort(drawn.begin(), drawn.end());
  Index tied_pairs = 0;
  for (Index k = 1, run = 0; k < count; ++k) {
    run = drawn[k] == drawn[k - 1] ? run + 1 : 0;
    tied_pairs += run;
  }
  return 1 / real(rows) + 2 * real(tied_pairs) / real(count * count);
}

}  // namespace fastlingam
