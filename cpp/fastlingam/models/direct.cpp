#include "fastlingam/models/direct.hpp"

#include "fastlingam/direct/direct_search.hpp"
#include "fastlingam/graph/absent_paths.hpp"
#include "fastlingam/runtime/errors.hpp"
#include "fastlingam/score/column_likelihood.hpp"
#include "fastlingam/score/penalty.hpp"

namespace fastlingam {
namespace {

void for_each_group(const std::vector<Table>& tables, const std::function<void(Index)>& work,
                    Context& context) {
  const Index groups = length(tables);
  const Table& first = tables.at(0);
  const double cost = real(first.cols) * (regression_cost(first.cols) + real(first.rows));
  context.parallel_for(groups, cost, [&](Index g) { in_group(g, groups, [&] { work(g); }); });
}

/// The penalised negative log-likelihood of the standardised groups.
double score_of(const SparseFit& fit, const Samples& samples, double penalty, Context& context) {
  double score = 0;
  for (Index g = 0; g < length(samples); ++g) {
    const Sample& sample = samples[g];
    const SparseGraph& graph = fit.groups[g].graph;
    const ColumnLikelihood likelihood(sample, sample.cols(), context);
    const Columns<double> noise = standardized_residuals(sample, graph, context);
    Vector costs(sample.cols());
    context.parallel_for(costs.size(), 3e3 + 2 * real(sample.rows()),
                         [&](Index v) { costs[v] = likelihood.cost(v, noise.col(v)); });
    score += costs.sum() + penalty * real(graph.edges());
  }
  return score;
}

}  // namespace

std::vector<Sample> checked_samples(const std::vector<Table>& tables, bool with_correlations,
                                    Context& context, Index covariates) {
  std::vector<Sample> samples(tables.size());
  const auto check = [&](Index g) {
    if (tables[g].cols != tables[0].cols) throw std::invalid_argument("the tables' columns differ");
    samples[g] = checked_sample(tables[g], with_correlations, context, covariates);
  };
  for_each_group(tables, check, context);
  return samples;
}

SparseFit fit_direct(const std::vector<Table>& tables, const DirectOptions& options,
                     const Settings& settings, Context& context) {
  const Index variables = tables.at(0).cols;
  const Index count = options.n_ordered > 0 ? std::min(options.n_ordered, variables) : variables;
  settings.knowledge.require_size(variables);
  for (const Table& table : tables) {
    if (table.rows < std::min(count + 2, variables + 1)) {
      throw std::invalid_argument("the table has too few rows to order that many variables");
    }
  }
  const std::vector<Sample> samples = checked_samples(tables, true, context);
  const MeasureFactory measure = !options.kernel       ? likelihood_measure
                                 : options.standardize ? kernel_measure
                                                       : unscaled_kernel_measure;
  const std::optional<Knowledge> freed = freed_from_order(settings.knowledge, variables);
  const Knowledge& knowledge = freed ? *freed : settings.knowledge;
  const auto fit_with = [&](const Knowledge& of_order) {
    SparseFit fit;
    fit.order = direct_order(samples, measure, of_order, count, context);
    fit.groups.resize(tables.size());
    const auto estimate = [&](Index g) {
      fit.groups[g] = estimate_equations(samples[g], variables, fit.order, knowledge,
                                         settings.pruning, context);
    };
    for_each_group(tables, estimate, context);
    return fit;
  };
  SparseFit fit = fit_with(knowledge);
  if (!freed || count < variables) return fit;
  SparseFit published = fit_with(settings.knowledge);
  const double penalty = initial_penalty(variables * (variables - 1) / 2);
  const double gain =
      score_of(published, samples, penalty, context) - score_of(fit, samples, penalty, context);
  return gain > penalty ? std::move(fit) : std::move(published);
}

}  // namespace fastlingam
