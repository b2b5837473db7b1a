#include "fastlingam/models/var_search.hpp"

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

bool is_wide(const std::vector<Table>& series, Index lags) {
  Index rows = 0;
  for (const Table& table : series) rows += table.rows - lags;
  return is_wide_series(rows, series.at(0).cols, lags);
}

SparseFit fit_wide_var(const Series& series, const VarOptions& options, SearchOptions search,
                       const Settings& settings, Context& context) {
  if (options.given_weights.size() > 0) {
    throw std::invalid_argument("a given autoregression needs more rows than lagged columns");
  }
  const Index size = series.runs.at(0).cols;
  const Columns<double> lagged = with_lags(series, options.lags, context);
  search.given = size * options.lags;
  SparseFit fit = draft_search({lagged.table()}, search, settings, context)->finish();
  if (options.criterion != Criterion::kNone) {
    const Index lags =
        std::max(last_clear_lag(fit.groups[0]), settings.knowledge.last_required_lag(size));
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
  for (const Table& table : series.runs) lengths.push_back(table.rows - options.lags);
  plain.whiteness =
      whiteness(copy_columns(table_of(plain.residuals), context), lengths, options.lags, context);
  fit.var = std::move(plain);
  return fit;
}

/// The choice of lags and of their edges comes last, so the draft is the whole fit.
class VarDraft final : public Draft {
 public:
  VarDraft(SparseFit fit, const Series& series, Context& context) : fit_(std::move(fit)) {
    const SparseEquations& equations = fit_.groups[0];
    const Index lags = equations.graph.columns / equations.graph.variables() - 1;
    Columns<double> lagged = with_lags(series, lags, context);
    noise_ = copy_columns(
        table_of(graph_residuals(lagged.table(), equations.graph, equations.intercept, context)),
        context);
    samples_.push_back(standardize_columns(std::move(lagged), context, Constants::kZeroed));
  }

  SparseGraph graph() const override { return fit_.groups[0].graph; }
  const Samples& samples() const override { return samples_; }
  const double* residual(Index /*group*/, Index variable) const override {
    return noise_.col(variable);
  }
  SparseFit finish() override { return std::move(fit_); }

 private:
  SparseFit fit_;
  Samples samples_;
  Columns<double> noise_;
};

}  // namespace

std::unique_ptr<Draft> draft_var_search(const Series& series, const VarOptions& options,
                                        const SearchOptions& search, const Settings& settings,
                                        Context& context) {
  if (is_wide(series.runs, options.lags)) {
    return std::make_unique<VarDraft>(fit_wide_var(series, options, search, settings, context),
                                      series, context);
  }
  Settings inner = settings;
  inner.pruning.for_tests = false;
  const auto instantaneous = [&](const Table& residuals, Context& own) {
    return draft_search({residuals}, search, inner, own)->finish();
  };
  SparseFit fit = fit_var(series, options, instantaneous, settings, context);
  // Pruning all lags together chooses the edges afresh.
  if (options.pruning && fit.search) fit.search->edges_dropped = {0};
  return std::make_unique<VarDraft>(std::move(fit), series, context);
}

}  // namespace fastlingam
