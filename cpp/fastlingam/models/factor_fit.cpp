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

Table tested_rows(Table table) {
  table.rows = std::min(table.rows, kMaxRowsTested);
  return table;
}

FactorEvidence evidence_in(const Table& table, Index covariates, Context& context) {
  if (table.cols - covariates < kMinColumnsForFactors) return FactorEvidence::kNone;
  return factor_evidence(TamedTable(tested_rows(table), covariates, context).sample.values,
                         context);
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

/// Seeks one group's factors. `plain` gives the graph of a fit without any, which may take long.
class FactorSearch {
 public:
  FactorSearch(const Table& table, const Model& model, std::function<const SparseGraph&()> plain,
               Context& context)
      : table_(table),
        options_(std::get<SearchOptions>(model.method)),
        settings_(model.settings),
        plain_(std::move(plain)),
        context_(context) {}

  /// It has no column if there are none, or if they may not be fitted.
  Matrix scores() {
    const bool is_fixed = options_.factors.value_or(0) > 0;
    const FactorEvidence evidence =
        is_fixed ? FactorEvidence::kClear : evidence_in(table_, options_.covariates, context_);
    if (evidence == FactorEvidence::kNone) return {};
    // Any other pruning regresses on all the columns, and may have no rows to spare.
    const bool has_room =
        settings_.pruning.method == Pruning::kStepwise || table_.rows > table_.cols + kMaxFactors;
    if (options_.factors == 0 || (!is_fixed && !has_room)) {
      ignores_factors = outlast_plain_graph();
      return {};
    }
    if (evidence == FactorEvidence::kSlight && !outlast_plain_graph()) return {};
    FactorScores found(TamedTable(table_, options_.covariates, context_), options_.factors,
                       context_);
    SparseGraph first = draft_beside(found, settings_, context_);
    const bool is_dense = real(first.edges()) > kDenseEdges * real(first.variables());
    if (!is_fixed && is_dense && evidence == FactorEvidence::kClear && !outlast_plain_graph())
      return {};
    alternate(found, std::move(first), settings_, context_);
    return std::move(found).for_the_given_rows();
  }

  bool ignores_factors = false;

 private:
  bool outlast_plain_graph() const {
    FactorScores found(TamedTable(tested_rows(table_), options_.covariates, context_), std::nullopt,
                       context_);
    found.refine(plain_(), kFirstMargin);
    return found.count() > 0;
  }

  const Table& table_;
  const SearchOptions& options_;
  const Settings& settings_;
  std::function<const SparseGraph&()> plain_;
  Context& context_;
};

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
  std::optional<SparseFit> plain;
  const auto plain_fit = [&]() -> SparseFit& {
    return plain ? *plain : plain.emplace(fit(given, model));
  };
  bool ignores_factors = false;
  std::vector<Matrix> scores(groups);
  Index most = 0;
  for (Index g = 0; g < groups && !(options.factors == 0 && given.is_resample()); ++g) {
    const auto graph = [&]() -> const SparseGraph& { return plain_fit().groups[g].graph; };
    FactorSearch search(given.tables[g], model, graph, context);
    try {
      scores[g] = search.scores();
    } catch (DataError& error) {
      // That of the plain fit knows its group already.
      if (groups > 1 && error.group < 0) error.group = g;
      throw;
    }
    ignores_factors = ignores_factors || search.ignores_factors;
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
