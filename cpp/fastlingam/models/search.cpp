#include "fastlingam/models/search.hpp"

#include <utility>

#include "fastlingam/direct/direct_search.hpp"
#include "fastlingam/graph/absent_paths.hpp"
#include "fastlingam/models/direct.hpp"
#include "fastlingam/prune/retest.hpp"
#include "fastlingam/prune/shared_evidence.hpp"
#include "fastlingam/regression/normal_scores.hpp"
#include "fastlingam/repair/dependent_residuals.hpp"
#include "fastlingam/repair/location_scale.hpp"
#include "fastlingam/runtime/errors.hpp"
#include "fastlingam/score/copula.hpp"
#include "fastlingam/score/linear.hpp"
#include "fastlingam/search/order_search.hpp"

namespace fastlingam {
namespace {

/// Each variable's parents, as columns in increasing order.
using Causes = std::vector<Indices>;

Parents by_position(const Causes& causes, const Indices& order) {
  const Indices position_of = inverse_permutation(order);
  Parents parents(order.size());
  for (Index position = 0; position < length(order); ++position) {
    for (const Index parent : causes[order[position]])
      parents[position].push_back(position_of[parent]);
    std::sort(parents[position].begin(), parents[position].end());
  }
  return parents;
}

Samples samples_of(const std::vector<Table>& tables, bool wide, Pruning pruning, Context& context) {
  for (Index g = 0; wide && g < length(tables); ++g) {
    in_group(g, length(tables), [&] {
      if (tables[g].rows > tables[g].cols && pruning == Pruning::kStepwise) return;
      if (pruning != Pruning::kStepwise || tables[g].rows < kMinRowsWhenWide) {
        throw DataError("there are too few rows for column {first} and all the others", {0});
      }
    });
  }
  if (!wide || tables[0].picked == nullptr) return checked_samples(tables, !wide, context);
  // Among thousands of columns, some are constant or alike in nearly every resample.
  Samples samples;
  for (const Table& table : tables) {
    samples.push_back(standardize_columns(table, context, Constants::kZeroed));
  }
  return samples;
}

class SearchDraft final : public Draft {
 public:
  SearchDraft(const std::vector<Table>& tables, const std::vector<Table>& evidence, bool wide,
              const SearchOptions& options, const Settings& settings, Context& context)
      : tables_(tables),
        options_(options),
        pruning_(settings.pruning),
        context_(context),
        variables_(tables[0].cols - options.given),
        freed_(freed_from_order(settings.knowledge, variables_)),
        knowledge_(freed_ ? *freed_ : settings.knowledge),
        wide_(wide),
        samples_(samples_of(evidence, wide, pruning_.method, context)),
        search_(std::make_unique<OrderSearch>(
            samples_, linear_scores(samples_, variables_, context), knowledge_, context)) {
    const OrderSearch::InitialOrder initial_order = [&] {
      return direct_order(samples_, likelihood_measure, knowledge_, variables_, context_);
    };
    search_->draft(wide ? OrderSearch::InitialOrder() : initial_order);
  }

  SparseGraph graph() const override {
    SparseGraph graph;
    graph.columns = samples_[0].cols();
    for (Index v = 0; v < variables_; ++v) {
      const Indices& parents = search_->parents(v);
      graph.causes.insert(graph.causes.end(), parents.begin(), parents.end());
      graph.starts.push_back(graph.edges());
    }
    graph.weights.assign(graph.edges(), 1);
    return graph;
  }

  const Samples& samples() const override { return samples_; }

  const double* residual(Index group, Index variable) const override {
    return search_->residual(group, variable);
  }

  SparseFit finish() override {
    search_->finish();
    const Index groups = length(samples_);
    SparseFit fit;
    SparseSearchDetails& details = fit.search.emplace();
    details.dependent_residuals.resize(groups);
    details.edges_dropped.resize(groups);
    for (Index g = 0; g < groups && options_.robust != Robust::kNever; ++g) {
      const auto residual_of = [&](Index v) { return residual(g, v); };
      details.dependent_residuals[g] = dependent_residuals(
          samples_[g].rows(), residual_of, search_->order(), graph(), groups, context_);
      Indices& found = details.dependent_residuals[g];
      if (!found.empty() && have_wild_tails(samples_[g].values, context_)) found.clear();
    }
    const bool retests = pruning_.method == Pruning::kStepwise;
    details.uses_copula = retests && fails_widely(details.dependent_residuals);
    if (details.uses_copula) search_normal_scores();
    fit.order = search_->order();
    details.score = search_->score();
    details.penalty = search_->penalty();

    std::vector<Causes> causes = causes_by_group();
    for (Index g = 0; g < groups; ++g) {
      const Indices& retested = details.uses_copula ? fit.order : details.dependent_residuals[g];
      if (retests) details.edges_dropped[g] = retest(g, retested, causes[g]);
      in_group(g, groups, [&] { fit.groups.push_back(equations(g, causes[g])); });
    }
    if (options_.reversal_costs) details.reversal_costs = reversal_costs(fit.groups);
    search_->release();
    return fit;
  }

 private:
  bool fails_widely(const std::vector<Indices>& dependent_residuals) const {
    const double mean =
        real(length(joined(dependent_residuals))) / real(length(dependent_residuals));
    return mean > std::max(3.0, real(variables_) / 4);
  }

  void search_normal_scores() {
    for (const Sample& sample : samples_) normal_scores_.push_back(normal_scores(sample, context_));
    Indices order = search_->order();
    search_->release();
    search_.reset();
    search_ = std::make_unique<OrderSearch>(
        normal_scores_, copula_scores(normal_scores_, samples_, variables_, context_), knowledge_,
        context_);
    search_->draft([&] { return order; });
    search_->finish();
  }

  std::vector<Causes> causes_by_group() const {
    return parents_by_group(normal_scores_.empty() ? samples_ : normal_scores_, *search_, context_);
  }

  /// Returns how many edges it dropped.
  Index retest(Index group, const Indices& variables, Causes& causes) const {
    const Sample& sample = samples_[group];
    std::atomic<Index> dropped{0};
    context_.parallel_for(length(variables), 200 * real(sample.rows()), [&](Index k) {
      const Index v = variables[k];
      const Index before = length(causes[v]);
      causes[v] = retested_parents(sample, v, causes[v], search_->required_parents(v), context_);
      dropped += before - length(causes[v]);
    });
    return dropped;
  }

  SparseEquations equations(Index group, Causes causes) const {
    const Sample& sample = samples_[group];
    const Table& table = tables_[group];
    const bool repeats = sample.rows() < table.rows;
    if (!wide_ && (!repeats || pruning_.method != Pruning::kStepwise)) {
      OrderedSample ordered =
          order_sample(sample, variables_, search_->order(), knowledge_, pruning_, context_);
      const Parents parents = pruning_.method == Pruning::kStepwise
                                  ? by_position(causes, ordered.columns)
                                  : choose_parents(ordered, knowledge_, pruning_, context_);
      SparseEquations found = fit_equations(std::move(ordered), parents, context_);
      if (!repeats) return found;
      causes = parents_in(found.graph);
    }
    const auto fit = [&](Index v) { return search_->local_score(v).fit(causes[v], group); };
    if (!repeats) return fit_families(sample, causes, fit, table.picked != nullptr, context_);
    return fit_families(standardize_columns(table, context_, Constants::kZeroed), causes, wide_,
                        context_);
  }

  SparseGraph reversal_costs(const std::vector<SparseEquations>& groups) {
    std::vector<Arrow> edges;
    for (Index effect = 0; effect < variables_; ++effect) {
      Indices causes;
      for (const SparseEquations& group : groups) {
        const auto begin = group.graph.causes.begin();
        causes.insert(causes.end(), begin + group.graph.starts[effect],
                      begin + group.graph.starts[effect + 1]);
      }
      for (const Index cause : distinct(std::move(causes))) {
        if (cause < variables_) edges.push_back({cause, effect});
      }
    }
    const std::vector<double> costs = search_->reversal_costs(edges);
    std::vector<SparseGraph::Row> rows(variables_);
    for (Index k = 0; k < length(edges); ++k) {
      rows[edges[k].effect].emplace_back(edges[k].cause, costs[k]);
    }
    return {std::move(rows), variables_};
  }

  std::vector<Table> tables_;
  SearchOptions options_;
  PruneOptions pruning_;
  Context& context_;
  Index variables_;
  std::optional<Knowledge> freed_;
  const Knowledge& knowledge_;
  bool wide_;
  Samples samples_;
  /// Empty unless the search has turned to the copula.
  Samples normal_scores_;
  std::unique_ptr<OrderSearch> search_;
};

}  // namespace

bool is_wide(Index rows, Index columns, Pruning pruning) {
  constexpr Index kMaxForMatrix = 5000;
  return rows <= columns || (columns > kMaxForMatrix && pruning == Pruning::kStepwise);
}

std::unique_ptr<Draft> draft_search(const std::vector<Table>& tables, const SearchOptions& options,
                                    const Settings& settings, Context& context) {
  const Index columns = tables.at(0).cols;
  if (options.given < 0 || options.given >= columns) {
    throw std::invalid_argument("some column must have an equation");
  }
  settings.knowledge.require_size(columns - options.given);
  std::vector<Table> evidence = tables;
  std::vector<Indices> rows(tables.size());
  bool wide = options.given > 0;
  for (Index g = 0; g < length(tables); ++g) {
    Table& table = evidence[g];
    if (table.cols != columns) throw std::invalid_argument("the tables' columns differ");
    if (table.picked != nullptr) {
      rows[g] = distinct(Indices(table.picked, table.picked + table.rows));
      table.picked = rows[g].data();
      table.rows = length(rows[g]);
    }
    wide = wide || is_wide(table.rows, columns, settings.pruning.method);
  }
  return std::make_unique<SearchDraft>(tables, evidence, wide, options, settings, context);
}

}  // namespace fastlingam
