#include "fastlingam/models/equations.hpp"

#include <tuple>
#include <utility>

#include "fastlingam/graph/absent_paths.hpp"
#include "fastlingam/regression/covariates.hpp"
#include "fastlingam/runtime/errors.hpp"
#include "fastlingam/stats/uneven_noise.hpp"
#include "fastlingam/stats/wald.hpp"

namespace fastlingam {
namespace {

/// Turns standardised regressions into equations in the data's units. Threads may each set their
/// own.
class Builder {
 public:
  Builder(const Sample& sample, Index variables) : sample_(sample), rows_(variables) {
    result_.intercept = sample.mean.head(variables);
    result_.noise_variance = sample.scale.head(variables).cwiseAbs2();
    result_.scale = sample.scale;
  }

  void set(Index effect, const Indices& causes, const Regression& fit) {
    for (Index k = 0; k < length(causes); ++k) {
      const double weight = fit.weights[k] * sample_.scale[effect] / sample_.scale[causes[k]];
      if (fit.weights[k] != 0) rows_[effect].emplace_back(causes[k], weight);
      result_.intercept[effect] -= weight * sample_.mean[causes[k]];
    }
    result_.noise_variance[effect] *= fit.residual_variance;
  }

  SparseEquations finish() {
    result_.graph = {std::move(rows_), sample_.cols()};
    if (const auto& adjustment = sample_.adjustment) {
      result_.covariate_weights = covariate_weights(*adjustment, result_.graph);
      result_.covariate_means = adjustment->means;
      result_.spent_rows = adjustment->rank;
    }
    return std::move(result_);
  }

 private:
  const Sample& sample_;
  std::vector<SparseGraph::Row> rows_;
  SparseEquations result_;
};

/// What the knowledge says of the edge between two positions: 1, 0 or -1.
int claim_on(const OrderedSample& ordered, const Knowledge& knowledge, Index position,
             Index earlier) {
  const Index effect = ordered.columns[position];
  const Index cause = ordered.columns[earlier];
  if (earlier < ordered.exogenous) return knowledge.lagged_edge(effect, cause);
  return knowledge.requires_edge(effect, cause)  ? 1
         : knowledge.forbids_edge(effect, cause) ? 0
                                                 : -1;
}

void cut_absent_paths(const OrderedSample& ordered, const Knowledge& knowledge, Parents& parents,
                      Context& context) {
  const Index variables = ordered.sample.cols() - ordered.exogenous;
  const AbsentPaths absent(knowledge, variables, AbsentPaths::Mutual::kNoEdge);
  if (absent.empty()) return;
  Indices position_of(ordered.sample.cols());
  for (Index position = 0; position < length(parents); ++position)
    position_of[ordered.columns[position]] = position;
  while (true) {
    std::vector<Indices> graph(variables);
    for (Index position = ordered.exogenous; position < length(parents); ++position) {
      for (const Index k : parents[position])
        graph[ordered.columns[position]].push_back(ordered.columns[k]);
    }
    const std::vector<Indices> paths = absent.found_in(graph);
    if (paths.empty()) return;
    const std::vector<Estimates> estimates = regression_estimates(ordered.factor, parents, context);
    const Parents before = parents;
    for (const Indices& path : paths) {
      std::tuple<double, Index, Index> weakest{HUGE_VAL, 0, 0};
      for (Index step = 1; step < length(path); ++step) {
        if (knowledge.requires_edge(path[step], path[step - 1])) continue;
        const Index position = position_of[path[step]];
        const Index k = position_in(before[position], position_of[path[step - 1]]);
        const double score =
            std::abs(estimates[position].weights[k] / estimates[position].errors[k]);
        if (!(score > std::get<0>(weakest))) weakest = {score, position, before[position][k]};
      }
      Indices& own = parents[std::get<1>(weakest)];
      own.erase(std::remove(own.begin(), own.end(), std::get<2>(weakest)), own.end());
    }
  }
}

}  // namespace

OrderedSample order_sample(const Sample& sample, Index variables, const Indices& order,
                           const Knowledge& knowledge, const PruneOptions& pruning,
                           Context& context) {
  Indices columns(sample.cols() - variables);
  std::iota(columns.begin(), columns.end(), variables);
  columns.insert(columns.end(), order.begin(), order.end());
  const Index positions = length(columns);
  OrderedFactor factor = factor_columns(sample, columns, context);
  OrderedSample ordered{sample, std::move(columns), sample.cols() - variables, std::move(factor)};
  if (!knowledge.empty()) {
    ordered.forbidden = Mask::Constant(positions, positions, false);
    context.parallel_for(positions, 5 * real(positions), [&](Index earlier) {
      for (Index position = std::max(ordered.exogenous, earlier + 1); position < positions;
           ++position) {
        ordered.forbidden(position, earlier) = claim_on(ordered, knowledge, position, earlier) == 0;
      }
    });
    if (!ordered.forbidden.any()) ordered.forbidden = Mask();
  }
  if (pruning.for_tests || pruning.method == Pruning::kWald ||
      pruning.method == Pruning::kModelFit) {
    ordered.inflation = variance_inflation(ordered, context);
  }
  return ordered;
}

Parents choose_parents(const OrderedSample& ordered, const Knowledge& knowledge,
                       const PruneOptions& pruning, Context& context) {
  const Index positions = length(ordered.columns);
  Parents parents = prune(ordered, allowed_parents(positions, ordered.exogenous, ordered.forbidden),
                          pruning, context);
  if (knowledge.empty()) return parents;
  for (Index position = ordered.exogenous; position < positions; ++position) {
    Indices& kept = parents[position];
    for (Index earlier = 0; earlier < position; ++earlier) {
      if (claim_on(ordered, knowledge, position, earlier) != 1) continue;
      const auto next = std::lower_bound(kept.begin(), kept.end(), earlier);
      if (next == kept.end() || *next != earlier) kept.insert(next, earlier);
    }
  }
  cut_absent_paths(ordered, knowledge, parents, context);
  return parents;
}

SparseEquations fit_equations(OrderedSample ordered, const Parents& parents, Context& context) {
  const Sample& sample = ordered.sample;
  const Index positions = length(ordered.columns);
  Builder builder(sample, sample.cols() - ordered.exogenous);
  context.parallel_for(positions - ordered.exogenous, regression_cost(positions) / 2, [&](Index k) {
    const Index position = ordered.exogenous + k;
    if (parents[position].empty()) return;
    Indices causes;
    for (const Index parent : parents[position]) causes.push_back(ordered.columns[parent]);
    builder.set(ordered.columns[position], causes,
                regress(ordered.factor, position, parents[position], context));
  });
  SparseEquations result = builder.finish();
  result.columns = std::move(ordered.columns);
  result.factor = std::move(ordered.factor);
  result.forbidden = std::move(ordered.forbidden);
  result.inflation = std::move(ordered.inflation);
  result.is_uneven = result.inflation.size() > 0;
  return result;
}

SparseEquations fit_families(const Sample& sample, const std::vector<Indices>& parents,
                             bool lenient, Context& context) {
  const auto fit = [&](Index v) { return least_squares(sample, v, parents[v], context); };
  return fit_families(sample, parents, fit, lenient, context);
}

SparseEquations fit_families(const Sample& sample, const std::vector<Indices>& parents,
                             const std::function<Equation(Index)>& fit, bool lenient,
                             Context& context) {
  Builder builder(sample, length(parents));
  std::vector<std::vector<double>> errors(parents.size());
  std::vector<Indices> exact(parents.size());
  context.parallel_for(length(parents), 2e3 + 2 * real(sample.rows()), [&](Index effect) {
    const Indices& causes = parents[effect];
    Equation own;
    try {
      own = fit(effect);
    } catch (const DataError&) {
      if (!lenient) throw;
      exact[effect] = {effect};
      return;
    }
    builder.set(effect, causes, own.regression);
    for (Index k = 0; k < length(causes); ++k) {
      const double units = sample.scale[effect] / sample.scale[causes[k]];
      if (own.regression.weights[k] != 0) errors[effect].push_back(own.standard_errors[k] * units);
    }
  });
  SparseEquations result = builder.finish();
  result.factor.rows = sample.free_rows();
  result.exact = joined(exact);
  result.standard_errors = joined(errors);
  return result;
}

SparseEquations complete_equations(const Sample& sample, SparseGraph graph, Context& context) {
  SparseEquations result = fit_families(sample, parents_in(graph), false, context);
  result.standard_errors.resize(graph.edges(), NAN);
  const Columns<double> noise = standardized_residuals(sample, graph, context);
  for (Index i = 0; i < graph.variables(); ++i) {
    result.noise_variance[i] = square(sample.scale[i]) * noise.vector(i).cwiseAbs2().mean();
    result.intercept[i] = sample.mean[i];
    for (Index k = graph.starts[i]; k < graph.starts[i + 1]; ++k) {
      result.intercept[i] -= graph.weights[k] * sample.mean[graph.causes[k]];
    }
  }
  result.graph = std::move(graph);
  return result;
}

SparseEquations estimate_equations(const Sample& sample, Index variables, const Indices& order,
                                   const Knowledge& knowledge, const PruneOptions& pruning,
                                   Context& context) {
  OrderedSample ordered = order_sample(sample, variables, order, knowledge, pruning, context);
  const Parents parents = choose_parents(ordered, knowledge, pruning, context);
  return fit_equations(std::move(ordered), parents, context);
}

}  // namespace fastlingam
