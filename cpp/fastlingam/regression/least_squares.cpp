#include "fastlingam/regression/least_squares.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/regression/covariates.hpp"
#include "fastlingam/regression/redundant_columns.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

// Normal equations lose about as many digits as a variance shrinks; beyond five, use the data.
constexpr double kMinPivot = 1e-5;

/// A residual no larger than the rounding of the terms that formed it is no residual.
void require_residuals(const Matrix& upper, const Sample& sample, const Indices& columns,
                       Context& context) {
  for (Index j = 1; j < upper.cols(); ++j) {
    if (square(upper(j, j)) > kMinPivot) continue;
    context.poll();
    Vector weights = upper.col(j).head(j);
    solve_upper(upper, j, weights.data());
    double rounding = sample.resolution[columns[j]];
    for (Index i = 0; i < j; ++i) rounding += std::abs(weights[i]) * sample.resolution[columns[i]];
    const double tolerance = std::max(1e-13, 4 * rounding);
    if (upper(j, j) > tolerance) continue;
    const double least_weight = std::min(100 * tolerance, weights.cwiseAbs().maxCoeff());
    Indices involved{columns[j]};
    for (Index i = 0; i < j; ++i) {
      if (std::abs(weights[i]) >= least_weight) involved.push_back(columns[i]);
    }
    throw DataError(std::string("column {first} is an exact linear function of column") +
                        (involved.size() > 2 ? "s" : "") +
                        " {rest}, so their effects cannot be told apart",
                    involved, "remove one of them");
  }
}

Matrix cholesky_of_positions(const OrderedFactor& factor, const Indices& positions,
                             Context& context) {
  const Index last = positions.empty() ? -1 : *std::max_element(positions.begin(), positions.end());
  if (last + 1 == length(positions) && std::is_sorted(positions.begin(), positions.end())) {
    return factor.upper.topLeftCorner(last + 1, last + 1);
  }
  if (factor.well_conditioned) {
    auto upper = cholesky(factor.correlation(positions, positions), kMinPivot, context);
    if (upper) return std::move(*upper);
  }
  return qr_factor(factor.upper.topRows(last + 1)(Eigen::indexing::all, positions), context);
}

}  // namespace

Matrix cholesky_from_data(const Sample& sample, const Indices& columns, Context& context) {
  const Index size = length(columns);
  const Index block = std::max(Index{2048}, 8 * size);
  Matrix upper(0, size);
  for (Index begin = 0; begin < sample.rows(); begin += block) {
    const Index rows = std::min(block, sample.rows() - begin);
    Matrix stacked(upper.rows() + rows, size);
    stacked.topRows(upper.rows()) = upper;
    for (Index j = 0; j < size; ++j) {
      stacked.col(j).tail(rows) = sample.values.vector(columns[j]).segment(begin, rows);
    }
    upper = qr_factor(std::move(stacked), context);
  }
  return upper / std::sqrt(real(sample.rows()));
}

OrderedFactor factor_columns(const Sample& sample, const Indices& columns, Context& context) {
  if (sample.free_rows() <= length(columns)) {
    throw std::invalid_argument("a regression needs more rows than columns");
  }
  OrderedFactor factor{sample.free_rows(), sample.correlations_among(columns), Matrix(), true};
  auto upper = cholesky(factor.correlation, kMinPivot, context);
  factor.well_conditioned = upper.has_value();
  factor.upper = upper ? std::move(*upper) : cholesky_from_data(sample, columns, context);
  require_residuals(factor.upper, sample, columns, context);
  return factor;
}

Sample checked_sample(const Table& table, bool with_correlations, Context& context,
                      Index covariates) {
  Sample sample = adjusted_sample(table, covariates, Constants::kRefused, context);
  if (with_correlations) add_correlations(sample, context);
  if (with_correlations && sample.free_rows() > sample.cols()) {
    factor_columns(sample, first_indices(sample.cols()), context);
    return sample;
  }
  const std::vector<Indices> twins = earlier_twins(sample, first_indices(sample.cols()), context);
  for (Index j = 0; j < sample.cols(); ++j) {
    for (const Index i : twins[j]) factor_columns(sample, {i, j}, context);
  }
  return sample;
}

OrderedFactor factor_from_cholesky(const Matrix& upper, Index rows, Context& context) {
  if (upper.rows() != upper.cols() || upper.size() == 0 || rows <= upper.rows()) {
    throw std::invalid_argument("that is not the factor of a fit");
  }
  const Columns<double> columns = copy_columns(table_of(upper), context);
  return {rows, cross_product(columns, columns, context), upper,
          square(upper.diagonal().minCoeff()) > kMinPivot};
}

Matrix regression_cholesky(const OrderedFactor& factor, Index target, Indices predictors,
                           Context& context) {
  predictors.push_back(target);
  return cholesky_of_positions(factor, predictors, context);
}

Regression regress(const OrderedFactor& factor, Index target, const Indices& predictors,
                   Context& context) {
  const Index count = length(predictors);
  // All earlier positions are the common case, and their Cholesky factor needs no copy.
  const bool all_earlier = count == target && predictors == first_indices(count);
  const Matrix own =
      all_earlier ? Matrix() : regression_cholesky(factor, target, predictors, context);
  const Matrix& upper = all_earlier ? factor.upper : own;
  Regression result{upper.col(count).head(count), square(upper(count, count))};
  solve_upper(upper, count, result.weights.data());
  return result;
}

Estimates estimates_from(const Matrix& inverse, Index count, const Vector& sums, Index rows) {
  const double deviation = 1 / inverse(count, count);
  return {-deviation * inverse.col(count).head(count),
          deviation * (sums.head(count) / real(rows - count - 1)).cwiseSqrt()};
}

Estimates last_estimates(const Matrix& upper, Index rows, Context& context) {
  const Matrix inverse = invert_upper(upper, context);
  const Index count = upper.cols() - 1;
  return estimates_from(inverse, count, inverse.leftCols(count).rowwise().squaredNorm(), rows);
}

Equation least_squares(const Sample& sample, Index target, const Indices& predictors,
                       Context& context) {
  const Index count = length(predictors);
  if (count == 0) return {};
  const OrderedFactor factor =
      factor_columns(sample, joined<Index>({predictors, {target}}), context);
  return {regress(factor, count, first_indices(count), context),
          last_estimates(factor.upper, factor.rows, context).errors};
}

}  // namespace fastlingam
