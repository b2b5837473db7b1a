#include "fastlingam/models/direct.hpp"

#include "fastlingam/direct/direct_search.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

void for_each_group(const std::vector<Table>& tables, const std::function<void(Index)>& work,
                    Context& context) {
  const Index groups = length(tables);
  const Table& first = tables.at(0);
  const double cost = real(first.cols) * (regression_cost(first.cols) + real(first.rows));
  context.parallel_for(groups, cost, [&](Index g) { in_group(g, groups, [&] { work(g); }); });
}

}  // namespace

std::vector<Sample> checked_samples(const std::vector<Table>& tables, bool with_correlations,
                                    Context& context) {
  std::vector<Sample> samples(tables.size());
  const auto check = [&](Index g) {
    if (tables[g].cols != tables[0].cols) throw std::invalid_argument("the tables' columns differ");
    samples[g] = checked_sample(tables[g], with_correlations, context);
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
  SparseFit fit;
  fit.order = direct_order(samples, options.kernel ? kernel_measure : likelihood_measure,
                           settings.knowledge, count, context);
  fit.groups.resize(tables.size());
  const auto estimate = [&](Index g) {
    fit.groups[g] = estimate_equations(samples[g], variables, fit.order, settings.knowledge,
                                       settings.pruning, context);
  };
  for_each_group(tables, estimate, context);
  return fit;
}

}  // namespace fastlingam
