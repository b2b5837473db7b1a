#include "fastlingam/models/wide_var.hpp"

#include <utility>

#include "fastlingam/graph/residuals.hpp"
#include "fastlingam/stats/wald.hpp"

namespace fastlingam {
namespace {

/// The last lag with an edge that passes Bonferroni's test among all lagged pairs, or else 1.
Index last_clear_lag(const SparseEquations& equations) {
  constexpr double kLevel = 0.001;
  const SparseGraph& graph = equations.graph;
  const double pairs = real(graph.variables()) * real(graph.columns - graph.variables());
  Index last = 1;
  for (Index k = 0; k < graph.edges(); ++k) {
    // The likelihood ratio, since with few rows Wald's statistic has far too long a tail.
    const double rows = real(equations.factor.rows);
    const double ratio =
        rows * std::log1p(square(graph.weights[k] / equations.standard_errors[k]) / rows);
    if (wald_p_value(ratio) * pairs < kLevel)
      last = std::max(last, graph.causes[k] / graph.variables());
  }
  return last;
}

}  // namespace

bool is_wide(const std::vector<Table>& series, Index lags) {
  Index rows = 0;
  for (const Table& table : series) rows += table.rows - lags;
  return rows <= series.at(0).cols * (lags + 1);
}

SparseFit fit_wide_var(const std::vector<Table>& series, const VarOptions& options,
                       SearchOptions search, const Settings& settings, Context& context) {
  if (options.given_weights.size() > 0) {
    throw std::invalid_argument("a given autoregression needs more rows than lagged columns");
  }
  const Index size = series.at(0).cols;
  const Columns<double> lagged = with_lags(series, options.lags, context);
  search.given = size * options.lags;
  SparseFit fit = fit_search(lagged.table(), search, settings, context);
  if (options.criterion != Criterion::kNone) {
    const Index lags = last_clear_lag(fit.groups[0]);
    if (lags < options.lags) {
      return fit_wide_var(series, {lags, Criterion::kNone, {}, {}}, search, settings, context);
    }
  }

  // Each noise passes on to the variable's effects, and so does each intercept.
  const SparseGraph& graph = fit.groups[0].graph;
  VarDetails plain{Matrix(size, 0),
                   fit.groups[0].intercept,
                   graph_residuals(lagged.table(), graph, fit.groups[0].intercept, context),
                   {}};
  for (const Index v : fit.order) {
    for (Index k = graph.starts[v]; k < graph.starts[v + 1] && graph.causes[k] < size; ++k) {
      plain.residuals.col(v) += graph.weights[k] * plain.residuals.col(graph.causes[k]);
      plain.intercept[v] += graph.weights[k] * plain.intercept[graph.causes[k]];
    }
  }
  Indices lengths;
  for (const Table& table : series) lengths.push_back(table.rows - options.lags);
  plain.whiteness =
      whiteness(copy_columns(table_of(plain.residuals), context), lengths, options.lags, context);
  fit.var = std::move(plain);
  return fit;
}

}  // namespace fastlingam
