#include "fastlingam/models/autoregression.hpp"

#include <cmath>
#include <limits>

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/stats/autocorrelation.hpp"

namespace fastlingam {

double criterion_penalty(Criterion criterion, double rows) {
  if (criterion == Criterion::kBic) return std::log(rows);
  return criterion == Criterion::kHqic ? 2 * std::log(std::log(rows)) : 2;
}

Columns<double> with_lags(const Series& series, Index lags, Context& context) {
  const Index variables = series.runs.at(0).cols;
  Index total = 0;
  for (const Table& table : series.runs) {
    if (table.cols != variables || table.rows <= lags || lags < 0) {
      throw std::invalid_argument("each series needs the same columns, and more rows than lags");
    }
    total += table.rows - lags;
  }
  Columns<double> stacked(total, variables * (lags + 1), context);
  Vector scales(series.scales.size() > 0 ? total : 0);
  if (scales.size() > 0 && series.scales.size() != total + lags * length(series.runs)) {
    throw std::invalid_argument("the scales do not fit the series");
  }
  Index start = 0;
  Index skipped = 0;
  for (const Table& table : series.runs) {
    const Columns<double> columns = copy_columns(table, context);
    const Index rows = table.rows - lags;
    context.parallel_for(stacked.cols(), 0.3 * real(rows), [&](Index j) {
      stacked.vector(j).segment(start, rows) =
          columns.vector(j % variables).segment(lags - j / variables, rows);
    });
    skipped += lags;
    if (scales.size() > 0)
      scales.segment(start, rows) = series.scales.segment(start + skipped, rows);
    start += rows;
  }
  context.parallel_for(scales.size() > 0 ? stacked.cols() : 0, 2 * real(total),
                       [&](Index j) { reweight_rows(stacked.col(j), scales); });
  return stacked;
}

LaggedSample::LaggedSample(const Series& series, Index lags, Context& context)
    : variables(series.runs.at(0).cols),
      lags(lags),
      sample(standardize_columns(with_lags(series, lags, context), context)) {
  add_correlations(sample, context);
  for (const Table& table : series.runs) lengths.push_back(table.rows - lags);
  // Checked first, so that a copied column is reported as itself and not as its past.
  Indices columns = first_indices(variables);
  factor_columns(sample, columns, context);
  columns = first_indices(sample.cols());
  std::rotate(columns.begin(), columns.begin() + variables, columns.end());
  factor = factor_columns(sample, columns, context);
}

Index best_lags(const LaggedSample& lagged, Criterion criterion, Index least, Context& context) {
  if (criterion == Criterion::kNone || lagged.lags <= 1) return lagged.lags;
  const Index size = lagged.variables;
  const double n = real(lagged.sample.rows());
  const double per_term = criterion_penalty(criterion, n);
  // The criteria are asymptotic. Where the rows are crowded, long regressions fit far better by
  // accident than they allow for, so the correction of Hurvich and Tsai (1993) is applied.
  const bool crowded = lagged.sample.rows() < 3 * (lagged.lags * size + 1);
  Index best = std::max(least, Index{1});
  double best_score = std::numeric_limits<double>::infinity();
  for (Index lags = best; lags <= lagged.lags; ++lags) {
    // What the first `lags` leave unexplained is the rest of the Cholesky factor's last columns.
    const Matrix left =
        lagged.factor.upper.bottomRightCorner((lagged.lags - lags + 1) * size, size);
    const double log_determinant = 2 * qr_factor(left, context).diagonal().array().log().sum();
    const double terms = real(lags * size + 1);
    const double penalty =
        criterion == Criterion::kFpe ? std::log((n + terms) / (n - terms)) : per_term * terms / n;
    const double correction = crowded ? n / std::max(n - terms - real(size) - 1, 0.5) : 1;
    const double score = log_determinant + real(size) * penalty * correction;
    if (score < best_score) {
      best_score = score;
      best = lags;
    }
  }
  return best;
}

Matrix autoregression_weights(const LaggedSample& lagged, Context& context) {
  const Index size = lagged.variables;
  const Index past = size * lagged.lags;
  const Vector& scale = lagged.sample.scale;
  Matrix solved = lagged.factor.upper.topRightCorner(past, size);
  context.parallel_for(size, 0.2 * square(real(past)), [&](Index j) {
    solve_upper(lagged.factor.upper, past, solved.col(j).data());
  });
  return scale.head(size).asDiagonal() * solved.transpose() *
         scale.tail(past).cwiseInverse().asDiagonal();
}

Columns<double> autoregression_residuals(const LaggedSample& lagged, const Matrix& weights,
                                         Context& context) {
  Matrix combination(lagged.sample.cols(), lagged.variables);
  combination.topRows(lagged.variables).setIdentity();
  combination.bottomRows(weights.cols()) = -weights.transpose();
  return product(lagged.sample.values, lagged.sample.scale.asDiagonal() * combination, context);
}

Vector whiteness(const Columns<double>& residuals, const Indices& lengths, Index lags,
                 Context& context) {
  constexpr Index kExtraLagsTested = 8;
  return autocorrelation_p_values(residuals, lengths, lags + kExtraLagsTested, lags, false,
                                  context);
}

}  // namespace fastlingam
