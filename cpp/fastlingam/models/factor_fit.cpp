#include "fastlingam/models/factor_fit.hpp"

#include <utility>

#include "fastlingam/factors/detection.hpp"
#include "fastlingam/factors/scores.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

/// Factors that do not show in this many rows are too slight to matter.
constexpr Index kMaxRowsTested = 2000;
/// The test mistakes a dense graph for factors. Beside real ones, a draft seldom has so many edges
/// for each variable.
constexpr double kDenseEdges = 3;

bool shows_factors(Table table, Index covariates, Context& context) {
  if (table.cols - covariates < kMinColumnsForFactors) return false;
  table.rows = std::min(table.rows, kMaxRowsTested);
  return has_factors(TamedTable(table, covariates, context).sample.values, context);
}

SparseGraph draft_beside(const FactorScores& scores, Settings settings, Context& context) {
  settings.pruning.method = Pruning::kStepwise;
  const Columns<double> values = scores.beside_the_table();
  const Prepared prepared{{values.table()}};
  SearchOptions options;
  options.covariates = scores.count();
  return draft_search(prepared, options, settings, context, Dependence::kIgnored)->graph();
}

/// Refines the scores and drafts the graph in turn, until the graph has settled.
void alternate(FactorScores& scores, SparseGraph graph, const Settings& settings,
               Context& context) {
  constexpr int kMaxDrafts = 6;
  scores.refine(graph);
  for (int drafts = 1; drafts < kMaxDrafts && scores.count() > 0; ++drafts) {
    const SparseGraph before = std::exchange(graph, draft_beside(scores, settings, context));
    const Index count = scores.count();
    scores.refine(graph);
    // A measured table's graph never settles, but its size does.
    const bool keeps_size = 50 * std::abs(graph.edges() - before.edges()) < graph.edges();
    if (nearly_equal(before, graph) || (keeps_size && drafts > 1 && scores.count() <= count))
      return;
  }
}

/// Whether any are left beside the graph of a whole search that knew of none.
bool outlast(const SparseGraph& graph, const Table& table, Index covariates, Context& context) {
  FactorScores scores(TamedTable(table, covariates, context), std::nullopt, context);
  scores.refine(graph, kFirstMargin);
  return scores.count() > 0;
}

/// The factors' scores were the last covariates, and a group with fewer had zeros for the rest.
void split_off_factors(SparseEquations& equations, Index covariates, Index factors) {
  equations.factor_loadings = equations.covariate_weights.middleCols(covariates, factors);
  equations.covariate_weights = equations.covariate_weights.leftCols(covariates).eval();
  equations.covariate_means.conservativeResize(covariates);
}

}  // namespace

SparseFit fit_with_factors(const Prepared& given, const Model& model, const PreparedFit& fit,
                           Context& context) {
  const auto& options = std::get<SearchOptions>(model.method);
  const Index groups = length(given.tables);
  const bool is_fixed = options.factors.value_or(0) > 0;
  const bool is_declined = options.factors == 0;
  std::optional<SparseFit> plain;
  const auto plain_fit = [&]() -> SparseFit& {
    return plain ? *plain : plain.emplace(fit(given, model));
  };
  bool ignores_factors = false;
  std::vector<Matrix> scores(groups);
  Index most = 0;
  for (Index g = 0; g < groups && !(is_declined && given.is_resample()); ++g) {
    const Table& table = given.tables[g];
    bool is_suspect = is_fixed;
    in_group(g, groups,
             [&] { is_suspect = is_fixed || shows_factors(table, options.covariates, context); });
    if (!is_suspect) continue;
    const auto is_confirmed = [&] {
      return outlast(plain_fit().groups[g].graph, table, options.covariates, context);
    };
    if (is_declined) {
      ignores_factors = ignores_factors || is_confirmed();
      continue;
    }
    FactorScores own(TamedTable(table, options.covariates, context), options.factors, context);
    const SparseGraph first = draft_beside(own, model.settings, context);
    if (!is_fixed && real(first.edges()) > kDenseEdges * real(first.variables()) && !is_confirmed())
      continue;
    alternate(own, first, model.settings, context);
    // Any other pruning regresses on all the columns, and may have no rows to spare.
    if (!is_fixed && model.settings.pruning.method != Pruning::kStepwise &&
        table.rows <= table.cols + kMaxFactors) {
      ignores_factors = ignores_factors || own.count() > 0;
      continue;
    }
    scores[g] = std::move(own).for_the_given_rows();
    most = std::max(most, scores[g].cols());
  }
  if (most == 0) {
    if (auto& search = plain_fit().search) search->ignores_factors = ignores_factors;
    return std::move(plain_fit());
  }

  Prepared widened = given;
  std::vector<Columns<double>> values;
  values.reserve(groups);
  for (Index g = 0; g < groups; ++g) {
    Matrix padded = Matrix::Zero(given.tables[g].rows, most);
    if (scores[g].size() > 0) padded.leftCols(scores[g].cols()) = scores[g];
    values.push_back(side_by_side(given.tables[g], table_of(padded), context));
    widened.tables[g] = values[g].table();
  }
  Model with_scores = model;
  std::get<SearchOptions>(with_scores.method).covariates += most;
  SparseFit found = fit(widened, with_scores);
  for (Index g = 0; g < groups; ++g)
    split_off_factors(found.groups[g], options.covariates, scores[g].cols());
  return found;
}

}  // namespace fastlingam
