#include "fastlingam/models/var.hpp"

#include <utility>

#include "fastlingam/linalg/orthogonal.hpp"

namespace fastlingam {
namespace {

/// B_tau = (I - B_0) M_tau, the paper's equation 5.
SparseEquations corrected_equations(const LaggedSample& lagged, const Indices& order,
                                    const Matrix& instantaneous, const VarDetails& plain,
                                    Context& context) {
  const Index size = lagged.variables;
  OrderedSample ordered = order_sample(lagged.sample, size, order, context);
  const Parents none(ordered.columns.size());
  SparseEquations equations = fit_equations(std::move(ordered), none, context);
  const Matrix unmixing = Matrix::Identity(size, size) - instantaneous;
  Matrix weights(size, lagged.sample.cols());
  weights.leftCols(size) = instantaneous;
  weights.rightCols(plain.weights.cols()) = multiply(unmixing, plain.weights, context);
  equations.graph = to_sparse(weights);
  equations.intercept = unmixing * plain.intercept;
  equations.noise_variance =
      multiply(plain.residuals, unmixing.transpose(), context).cwiseAbs2().colwise().mean();
  return equations;
}

}  // namespace

SparseFit fit_var(const std::vector<Table>& series, const VarOptions& options,
                  const ResidualModel& instantaneous, const Knowledge& knowledge,
                  Context& context) {
  LaggedSample lagged(series, options.lags, context);
  const Index size = lagged.variables;
  knowledge.require_size(size);
  VarDetails plain;
  plain.weights = options.given_weights;
  if (plain.weights.size() == 0) {
    const Index lags = best_lags(lagged, options.criterion, context);
    if (lags != lagged.lags) lagged = LaggedSample(series, lags, context);
    plain.weights = autoregression_weights(lagged, context);
  } else if (plain.weights.rows() != size || plain.weights.cols() != size * options.lags) {
    throw std::invalid_argument("the given autoregression does not fit the series and its lags");
  }
  const Vector& mean = lagged.sample.mean;
  plain.intercept = mean.head(size) - plain.weights * mean.tail(plain.weights.cols());
  const Columns<double> residuals = autoregression_residuals(lagged, plain.weights, context);
  plain.residuals = to_matrix(residuals, context);
  plain.whiteness = whiteness(residuals, lagged.lengths, lagged.lags, context);

  SparseFit fit = instantaneous(residuals.table(), context);
  if (length(fit.order) != size) throw std::invalid_argument("every variable must be ordered");
  fit.groups[0] =
      options.pruning
          ? estimate_equations(lagged.sample, size, fit.order, knowledge, *options.pruning, context)
          : corrected_equations(lagged, fit.order, to_dense(fit.groups[0].graph), plain, context);
  fit.var = std::move(plain);
  return fit;
}

}  // namespace fastlingam
