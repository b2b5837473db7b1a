#include "fastlingam/models/varma.hpp"

#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/models/moving_average.hpp"

namespace fastlingam {
namespace {

Varma plain_model(const Table& series, const VarOptions& options, Context& context) {
  if (!options.moving_average) throw std::invalid_argument("the model has no moving average");
  const MovingAverageOptions& own = *options.moving_average;
  if (!own.given_weights) {
    return estimate_varma(series, options.lags, own.lags, options.criterion, own.most_iterations,
                          context);
  }
  const Vector mean = standardize_columns(series, context).mean;
  Varma varma{options.given_weights, *own.given_weights, mean};
  if (varma.autoregression.size() == 0) varma.autoregression.resize(series.cols, 0);
  if (varma.autoregression.rows() != series.cols ||
      varma.autoregression.cols() != series.cols * options.lags) {
    throw std::invalid_argument("the given autoregression does not fit the series and its lags");
  }
  varma.intercept -= varma.autoregression.lazyProduct(mean.replicate(options.lags, 1));
  return varma;
}

Sample regressors(const Table& series, Index lags, const Matrix& noises, Index noise_lags,
                  Context& context) {
  const Index size = series.cols;
  const Columns<double> lagged = with_lags({{series}, Vector()}, lags, context);
  Matrix all = Matrix::Zero(lagged.rows(), lagged.cols() + size * noise_lags);
  all.leftCols(lagged.cols()) = to_matrix(lagged);
  for (Index lag = 1; lag <= std::min(noise_lags, all.rows()); ++lag) {
    all.block(lag, lagged.cols() + (lag - 1) * size, all.rows() - lag, size) =
        noises.topRows(all.rows() - lag);
  }
  return standardize(table_of(all), context);
}

/// Psi_k = (I - B_0) M_k, and Omega_k = (I - B_0) Theta_k (I - B_0)^-1.
Matrix corrected_weights(const Varma& plain, const Matrix& now, Context& context) {
  const Index size = now.rows();
  const Matrix unmixing = Matrix::Identity(size, size) - now;
  const Matrix mixing = invert(unmixing, context);
  Matrix weights(size, size + plain.autoregression.cols() + plain.moving_average.cols());
  weights << now, plain.autoregression, plain.moving_average;
  for (Index column = size; column < weights.cols(); column += size) {
    auto block = weights.middleCols(column, size);
    block = multiply(unmixing, block, context);
    if (column >= size + plain.autoregression.cols()) block = multiply(block, mixing, context);
  }
  return weights;
}

}  // namespace

SparseFit fit_varma(const Table& series, const VarOptions& options,
                    const ResidualModel& instantaneous, const Settings& settings,
                    Context& context) {
  const Index size = series.cols;
  settings.knowledge.require_size(size);
  if (!settings.knowledge.lagged_edges.empty()) {
    throw std::invalid_argument("a model with a moving average takes no knowledge of lagged edges");
  }
  Varma plain = plain_model(series, options, context);
  const Index lags = plain.autoregression.cols() / size;
  const Index noise_lags = plain.moving_average.cols() / size;
  Matrix residuals = innovations(series, plain, context);

  SparseFit fit = instantaneous(table_of(residuals), context);
  if (length(fit.order) != size) throw std::invalid_argument("every variable must be ordered");
  const Matrix now = to_dense(fit.groups[0].graph);
  const Matrix noises = residuals - multiply(residuals, now.transpose(), context);
  const Sample sample = regressors(series, lags, noises, noise_lags, context);
  if (options.pruning) {
    PruneOptions pruning = *options.pruning;
    pruning.for_tests = false;
    const SparseEquations pruned =
        estimate_equations(sample, size, fit.order, settings.knowledge, pruning, context);
    fit.groups[0] = complete_equations(sample, pruned.graph, context);
  } else {
    fit.groups[0] =
        complete_equations(sample, to_sparse(corrected_weights(plain, now, context)), context);
  }
  fit.converged = fit.converged && plain.converged;
  const Vector p_values = whiteness(copy_columns(table_of(residuals), context), {residuals.rows()},
                                    lags + noise_lags, context);
  fit.var = {std::move(plain.autoregression), std::move(plain.intercept), std::move(residuals),
             p_values, std::move(plain.moving_average)};
  return fit;
}

}  // namespace fastlingam
