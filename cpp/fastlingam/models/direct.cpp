#include "fastlingam/models/direct.hpp"

#include "fastlingam/order/direct_search.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

/// With too few rows every set of columns is dependent, but two copies of one are still a fault.
void require_distinct_columns(const Sample& sample, Context& context) {
  for (Index j = 0; j < sample.cols(); ++j) {
    for (Index i = 0; i < j; ++i) {
      if (std::abs(sample.correlation(i, j)) > 1 - 1e-9) factor_columns(sample, {i, j}, context);
    }
  }
}

Sample checked_sample(const Table& table, Index count, Context& context) {
  if (table.rows < std::min(count + 2, table.cols + 1)) {
    throw std::invalid_argument("the table has too few rows to order that many variables");
  }
  Sample sample = standardize(table, context);
  if (table.rows > table.cols) {
    require_independent_columns(sample, context);
  } else {
    require_distinct_columns(sample, context);
  }
  return sample;
}

}  // namespace

Fit fit_direct(const std::vector<Table>& tables, const DirectOptions& options,
               const Settings& settings, Context& context) {
  const Index groups = length(tables);
  const Index variables = tables.at(0).cols;
  const Index count = options.n_ordered > 0 ? std::min(options.n_ordered, variables) : variables;
  settings.knowledge.require_size(variables);
  const auto for_each_group = [&](const std::function<void(Index)>& work) {
    const double cost = real(variables) * (regression_cost(variables) + real(tables[0].rows));
    context.parallel_for(groups, cost, [&](Index g) { in_group(g, groups, [&] { work(g); }); });
  };

  std::vector<Sample> samples(groups);
  for_each_group([&](Index g) {
    if (tables[g].cols != variables) throw std::invalid_argument("the tables differ in columns");
    samples[g] = checked_sample(tables[g], count, context);
  });
  Fit fit;
  fit.order = direct_order(samples, options.kernel ? kernel_measure : likelihood_measure,
                           settings.knowledge, count, context);
  fit.groups.resize(groups);
  for_each_group([&](Index g) {
    fit.groups[g] = estimate_equations(samples[g], variables, fit.order, settings.knowledge,
                                       settings.pruning, context);
  });
  return fit;
}

}  // namespace fastlingam
