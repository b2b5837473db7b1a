#include "fastlingam/models/var.hpp"

#include <utility>

#include "fastlingam/graph/absent_paths.hpp"
#include "fastlingam/linalg/orthogonal.hpp"

namespace fastlingam {
namespace {

/// B_tau = (I - B_0) M_tau, the paper's equation 5.
SparseEquations corrected_equations(const LaggedSample& lagged, const Indices& order,
                                    const Matrix& instantaneous, const VarDetails& plain,
                                    const Knowledge& knowledge, const PruneOptions& pruning,
                                    Context& context) {
  const Index size = lagged.variables;
  OrderedSample ordered = order_sample(lagged.sample, size, order, knowledge, pruning, context);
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

/// Prunes all lags together. If the fit inside has dropped minor edges, none comes back that way.
SparseEquations pruned_equations(const LaggedSample& lagged, const SparseFit& inner,
                                 const Knowledge& knowledge, const PruneOptions& pruning,
                                 Context& context) {
  OrderedSample ordered =
      order_sample(lagged.sample, lagged.variables, inner.order, knowledge, pruning, context);
  Parents parents = choose_parents(ordered, knowledge, pruning, context);
  for (Index k = 0; inner.search && inner.search->min_share > 0 && k < lagged.variables; ++k) {
    const Indices kept = inner.groups[0].graph.causes_of(inner.order[k]);
    const auto is_minor = [&](Index position) {
      return position >= ordered.exogenous && !contains(kept, ordered.columns[position]);
    };
    Indices& own = parents[ordered.exogenous + k];
    own.erase(std::remove_if(own.begin(), own.end(), is_minor), own.end());
  }
  return fit_equations(std::move(ordered), parents, context);
}

}  // namespace

SparseFit fit_var(const Series& series, const VarOptions& options,
                  const ResidualModel& instantaneous, const Settings& settings, Context& context) {
  LaggedSample lagged(series, options.lags, context);
  const Index size = lagged.variables;
  settings.knowledge.require_size(size);
  const std::optional<Knowledge> freed = freed_from_order(settings.knowledge, size);
  const Knowledge& knowledge = freed ? *freed : settings.knowledge;
  const Index least_lags = knowledge.last_required_lag(size);
  if (least_lags > options.lags || (!knowledge.lagged_edges.empty() && !options.pruning)) {
    throw std::invalid_argument("knowledge of lagged edges needs those lags, and their pruning");
  }
  VarDetails plain;
  plain.weights = options.given_weights;
  if (plain.weights.size() == 0) {
    const Index lags = best_lags(lagged, options.criterion, least_lags, context);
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
  fit.groups[0] = options.pruning
                      ? pruned_equations(lagged, fit, knowledge, *options.pruning, context)
                      : corrected_equations(lagged, fit.order, to_dense(fit.groups[0].graph), plain,
                                            knowledge, settings.pruning, context);
  fit.var = std::move(plain);
  return fit;
}

}  // namespace fastlingam
