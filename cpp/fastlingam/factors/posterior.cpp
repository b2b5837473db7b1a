#include "fastlingam/factors/posterior.hpp"

#include <cmath>
#include <stdexcept>

#include "fastlingam/linalg/projection.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

void require_fitting(const Table& residuals, const Matrix& loadings, const Vector& variances) {
  if (residuals.cols != loadings.rows() || variances.size() != loadings.rows() ||
      loadings.cols() == 0) {
    throw std::invalid_argument("the residuals do not fit the loadings");
  }
}

}  // namespace

FactorPosterior::FactorPosterior(const Matrix& loadings, const Vector& variances,
                                 Context& context) {
  const Vector precisions = (variances.array() > 0).select(variances.cwiseInverse(), 0);
  const Matrix scaled = precisions.asDiagonal() * loadings;
  const Columns<double> pulls = copy_columns(table_of(scaled), context);
  Matrix precision = cross_product(pulls, copy_columns(table_of(loadings), context), context);
  precision.diagonal().array() += 1;
  const auto upper = cholesky(std::move(precision), 0, context);
  if (!upper) throw std::invalid_argument("the loadings are damaged");
  root = invert_upper(*upper, context);
  weights = to_matrix(product(pulls, root.lazyProduct(root.transpose()), context));
}

Matrix infer_factors(const Table& residuals, const Matrix& loadings, const Vector& variances,
                     bool drawn, Context& context) {
  require_fitting(residuals, loadings, variances);
  const FactorPosterior usual(loadings, variances, context);
  const Columns<double> values = copy_columns(residuals, context);
  Matrix scores = to_matrix(product(values, usual.weights, context));
  context.parallel_for(
      residuals.rows, 100 * real(loadings.cols()) + real(loadings.rows()), [&](Index r) {
        std::optional<FactorPosterior> own;
        if (scores.row(r).hasNaN()) {
          const Vector row =
              Vector::NullaryExpr(residuals.cols, [&](Index j) { return values.col(j)[r]; });
          own.emplace(loadings, row.array().isNaN().select(0, variances), context);
          scores.row(r) = own->weights.transpose() * Vector(row.array().isNaN().select(0, row));
        }
        if (!drawn) return;
        // Rounding keeps the order of the columns from changing the seed.
        Random random(0, static_cast<std::uint64_t>(std::fmod(std::abs(scores(r, 0)), 1e3) * 1e6));
        const Vector shocks = Vector::NullaryExpr(loadings.cols(), [&] { return random.normal(); });
        scores.row(r) += ((own ? *own : usual).root * shocks).transpose();
      });
  return scores;
}

Vector marginal_log_densities(const NoiseDensities& densities, const Table& residuals,
                              const Matrix& loadings, const Vector& variances, Context& context) {
  constexpr Index kPoints = 32;
  require_fitting(residuals, loadings, variances);
  const FactorPosterior posterior(loadings, variances, context);
  Columns<double> noises = copy_columns(residuals, context);
  const Columns<double> means = product(noises, posterior.weights, context);
  subtract_product(noises, means, loadings.transpose(), context);
  const Matrix expected = to_matrix(means);
  Eigen::ArrayXXd terms(residuals.rows, kPoints);
  Random random(0, 0);
  Vector shocks;
  Vector applied = Vector::Zero(residuals.cols);
  for (Index point = 0; point < kPoints; ++point) {
    // Opposite pairs cancel the error that is linear in the factors.
    shocks = point % 2 == 0
                 ? Vector(Vector::NullaryExpr(loadings.cols(), [&] { return random.normal(); }))
                 : Vector(-shocks);
    const Vector step = posterior.root * shocks;
    const Vector shifts = loadings * step;
    context.parallel_for(noises.cols(), real(noises.rows()),
                         [&](Index j) { noises.vector(j).array() += applied[j] - shifts[j]; });
    applied = shifts;
    const Vector priors = (expected.rowwise() + step.transpose()).rowwise().squaredNorm();
    terms.col(point) = log_densities(densities, noises.table(), context).array() +
                       (shocks.squaredNorm() - priors.array()) / 2;
  }
  const Eigen::ArrayXd largest = terms.rowwise().maxCoeff();
  return largest + (terms.colwise() - largest).exp().rowwise().mean().log() +
         posterior.root.diagonal().array().log().sum();
}

}  // namespace fastlingam
