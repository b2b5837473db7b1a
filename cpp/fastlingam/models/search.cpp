#include "fastlingam/models/search.hpp"

#include <utility>

#include "fastlingam/direct/direct_search.hpp"
#include "fastlingam/runtime/errors.hpp"
#include "fastlingam/search/likelihood_search.hpp"

namespace fastlingam {
namespace {

Parents parents_by_place(const LikelihoodSearch& search, const Indices& order) {
  const Indices place_of = places_in(order);
  Parents parents(order.size());
  for (Index place = 0; place < length(order); ++place) {
    for (const Index parent : search.parents(order[place])) {
      parents[place].push_back(place_of[parent]);
    }
    std::sort(parents[place].begin(), parents[place].end());
  }
  return parents;
}

SparseGraph reversal_costs(LikelihoodSearch& search, const SparseGraph& graph) {
  std::vector<Arrow> edges;
  for (Index effect = 0; effect < graph.variables(); ++effect) {
    for (Index k = graph.starts[effect]; k < graph.starts[effect + 1]; ++k) {
      if (graph.causes[k] < graph.variables()) edges.push_back({graph.causes[k], effect});
    }
  }
  const std::vector<double> costs = search.reversal_costs(edges);
  std::vector<SparseGraph::Row> rows(graph.variables());
  for (Index k = 0; k < length(edges); ++k) {
    rows[edges[k].effect].emplace_back(edges[k].cause, costs[k]);
  }
  return {std::move(rows), graph.variables()};
}

SparseFit result_of(LikelihoodSearch& search, SparseEquations equations,
                    const SearchOptions& options) {
  SparseFit fit;
  fit.order = search.order();
  fit.search = {search.score(), search.price(),
                options.reversal_costs ? reversal_costs(search, equations.graph) : SparseGraph()};
  fit.groups.push_back(std::move(equations));
  search.release();
  return fit;
}

std::vector<Indices> causes_in(const SparseGraph& graph) {
  std::vector<Indices> causes(graph.variables());
  for (Index v = 0; v < graph.variables(); ++v) {
    causes[v].assign(graph.causes.begin() + graph.starts[v],
                     graph.causes.begin() + graph.starts[v + 1]);
  }
  return causes;
}

SparseFit search_wide(const Table& table, const SearchOptions& options, const Settings& settings,
                      Context& context) {
  if (settings.pruning.method != Pruning::kStepwise || table.rows < kLeastRowsWhenWide) {
    throw DataError("there are too few rows for column {first} and all the others", {0});
  }
  // Among thousands of columns, some are constant or alike in nearly every resample.
  const bool lenient = table.picked != nullptr;
  const Sample sample = lenient ? standardize_columns(table, context, Constants::kZeroed)
                                : checked_sample(table, false, context);
  LikelihoodSearch search(sample, table.cols - options.given, settings.knowledge, context);
  search.run({});
  std::vector<Indices> parents(table.cols - options.given);
  for (Index v = 0; v < length(parents); ++v) parents[v] = search.parents(v);
  return result_of(search, fit_families(sample, parents, lenient, context), options);
}

SparseFit search_tall(const Table& table, const SearchOptions& options, const Settings& settings,
                      Context& context) {
  const Knowledge& knowledge = settings.knowledge;
  std::vector<Sample> samples;
  const Sample& sample = samples.emplace_back(checked_sample(table, true, context));
  LikelihoodSearch search(sample, table.cols, knowledge, context);
  search.run(
      [&] { return direct_order(samples, likelihood_measure, knowledge, table.cols, context); });
  OrderedSample ordered = order_sample(sample, table.cols, search.order(), context);
  const Parents parents = settings.pruning.method == Pruning::kStepwise
                              ? parents_by_place(search, ordered.columns)
                              : choose_parents(ordered, knowledge, settings.pruning, context);
  return result_of(search, fit_equations(std::move(ordered), parents, context), options);
}

}  // namespace

bool is_wide(Index rows, Index columns, Pruning pruning) {
  constexpr Index kMostForMatrix = 5000;
  return rows <= columns || (columns > kMostForMatrix && pruning == Pruning::kStepwise);
}

SparseFit fit_search(const Table& table, const SearchOptions& options, const Settings& settings,
                     Context& context) {
  if (options.given < 0 || options.given >= table.cols) {
    throw std::invalid_argument("some column must have an equation");
  }
  settings.knowledge.require_size(table.cols - options.given);
  Table evidence = table;
  Indices rows;
  if (table.picked != nullptr) {
    rows = distinct(Indices(table.picked, table.picked + table.rows));
    evidence.picked = rows.data();
    evidence.rows = length(rows);
  }
  const bool wide =
      options.given > 0 || is_wide(evidence.rows, table.cols, settings.pruning.method);
  SparseFit fit = (wide ? search_wide : search_tall)(evidence, options, settings, context);
  if (evidence.rows < table.rows) {
    fit.groups[0] = fit_families(standardize_columns(table, context, Constants::kZeroed),
                                 causes_in(fit.groups[0].graph), wide, context);
  }
  return fit;
}

}  // namespace fastlingam
