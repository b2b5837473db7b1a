#include "fastlingam/models/var_search.hpp"

#include <utility>

#include "fastlingam/graph/residuals.hpp"
#include "fastlingam/models/filled_cells.hpp"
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

/// The filled cells of the rows that have their past, and with `past` those of that past too.
std::vector<Mask> lagged_filled(const Prepared& prepared, Index lags, bool past) {
  if (prepared.filled.empty()) return {};
  const Mask& filled = prepared.filled[0];
  Indices rows;
  Index start = 0;
  for (const Table& run : prepared.tables) {
    for (Index r = lags; r < run.rows; ++r) rows.push_back(start + r);
    start += run.rows;
  }
  const Index size = filled.cols();
  return {Mask::NullaryExpr(length(rows), size * (past ? lags + 1 : 1), [&](Index r, Index j) {
    return filled(rows[r] - j / size, j % size);
  })};
}

/// Fits a series, and keeps the score of the search inside.
class SeriesFit {
 public:
  SeriesFit(const Prepared& prepared, const SearchOptions& search, const Settings& settings,
            double min_share, Context& context)
      : prepared_(prepared),
        series_{prepared.tables, prepared.scales},
        search_(search),
        settings_(settings),
        min_share_(min_share),
        context_(context) {}

  SparseFit fit(const VarOptions& options) {
    return is_wide(series_.runs, options.lags) ? fit_wide(options) : fit_tall(options);
  }

  double score = 0;

 private:
  Index all_rows() const {
    Index rows = 0;
    for (const Table& run : series_.runs) rows += run.rows;
    return rows;
  }

  SparseFit search(const Table& table, Index lags, const Settings& settings, Context& context) {
    const Prepared inner{{table},
                         {},
                         lagged_filled(prepared_, lags, search_.given > 0),
                         {},
                         prepared_.uses_copula,
                         prepared_.order};
    const auto draft = draft_search(inner, search_, settings, context);
    // Likelihoods that chose other lags have other rows.
    score = draft->score() * real(all_rows()) / real(table.rows);
    return draft->finish(min_share_);
  }

  SparseFit fit_tall(const VarOptions& options) {
    Settings inner = settings_;
    inner.pruning.for_tests = false;
    Index lags = 0;
    const auto instantaneous = [&](const Table& residuals, Context& own) {
      lags = (all_rows() - residuals.rows) / length(series_.runs);
      return search(residuals, lags, inner, own);
    };
    SparseFit fit = fit_var(series_, options, instantaneous, settings_, context_);
    score += real(lags) * square(real(length(fit.order))) * std::log(real(all_rows())) / 2;
    for (const Mask& filled : lagged_filled(prepared_, lags, true)) {
      discount_filled_cells(Observed(filled), fit.groups[0], context_);
    }
    return fit;
  }

  SparseFit fit_wide(const VarOptions& options);

  const Prepared& prepared_;
  Series series_;
  SearchOptions search_;
  const Settings& settings_;
  double min_share_;
  Context& context_;
};

SparseFit SeriesFit::fit_wide(const VarOptions& options) {
  if (options.given_weights.size() > 0) {
    throw std::invalid_argument("a given autoregression needs more rows than lagged columns");
  }
  const Index size = series_.runs.at(0).cols;
  const Columns<double> lagged = with_lags(series_, options.lags, context_);
  search_.given = size * options.lags;
  SparseFit fit = search(lagged.table(), options.lags, settings_, context_);
  if (options.criterion != Criterion::kNone) {
    const Index lags =
        std::max(last_clear_lag(fit.groups[0]), settings_.knowledge.last_required_lag(size));
    if (lags < options.lags) return fit_wide({lags, Criterion::kNone, {}, {}});
  }

  // Each noise passes on to the variable's effects, and so does each intercept.
  const SparseGraph& graph = fit.groups[0].graph;
  VarDetails plain{Matrix(size, 0),
                   fit.groups[0].intercept,
                   graph_residuals(lagged.table(), graph, fit.groups[0].intercept, context_),
                   {}};
  for (const Index v : fit.order) {
    for (Index k = graph.starts[v]; k < graph.starts[v + 1] && graph.causes[k] < size; ++k) {
      plain.residuals.col(v) += graph.weights[k] * plain.residuals.col(graph.causes[k]);
      plain.intercept[v] += graph.weights[k] * plain.intercept[graph.causes[k]];
    }
  }
  Indices lengths;
  for (const Table& table : series_.runs) lengths.push_back(table.rows - options.lags);
  plain.whiteness =
      whiteness(copy_columns(table_of(plain.residuals), context_), lengths, options.lags, context_);
  fit.var = std::move(plain);
  return fit;
}

/// The choice of lags and of their edges comes last, so the draft is the whole fit.
class VarDraft final : public Draft {
 public:
  VarDraft(const Prepared& prepared, const VarOptions& options, const SearchOptions& search,
           const Settings& settings, Context& context)
      : refit_([&](double min_share) {
          SeriesFit series(prepared, search, settings, min_share, context);
          fit_ = series.fit(options);
          score_ = series.score;
        }) {
    refit_(search.min_share.value_or(0));
    const SparseEquations& equations = fit_.groups[0];
    const Index lags = equations.graph.columns / equations.graph.variables() - 1;
    Columns<double> lagged = with_lags({prepared.tables, prepared.scales}, lags, context);
    noise_ = copy_columns(
        table_of(graph_residuals(lagged.table(), equations.graph, equations.intercept, context)),
        context);
    samples_.push_back(standardize_columns(std::move(lagged), context, Constants::kZeroed));
  }

  double score() const override { return score_; }
  const Indices& order() const override { return fit_.order; }
  SparseGraph graph() const override { return fit_.groups[0].graph; }
  const Samples& samples() const override { return samples_; }
  const double* residual(Index /*group*/, Index variable) const override {
    return noise_.col(variable);
  }
  SparseFit finish(double min_share) override {
    if (fit_.search && min_share != fit_.search->min_share) refit_(min_share);
    return std::move(fit_);
  }

 private:
  std::function<void(double)> refit_;
  double score_ = 0;
  SparseFit fit_;
  Samples samples_;
  Columns<double> noise_;
};

}  // namespace

std::unique_ptr<Draft> draft_var_search(const Prepared& prepared, const VarOptions& options,
                                        const SearchOptions& search, const Settings& settings,
                                        Context& context) {
  return std::make_unique<VarDraft>(prepared, options, search, settings, context);
}

}  // namespace fastlingam
