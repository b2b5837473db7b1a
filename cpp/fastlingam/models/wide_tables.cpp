#include "fastlingam/models/wide_tables.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/models/renumbering.hpp"
#include "fastlingam/regression/covariates.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

/// Nobody is asked to weed this many columns by hand.
constexpr Index kManyVariables = 100;

/// The ends of required edges, and the variables whose tier lets them be causes of others.
Indices needed_by(const Knowledge& knowledge) {
  Indices needed;
  for (const Claim& claim : knowledge.listed_edges) {
    if (claim.value == 1) needed.insert(needed.end(), {claim.cause, claim.effect});
  }
  for (Index v = 0; v < length(knowledge.tiers); ++v) {
    if (!contains(knowledge.closed_tiers, knowledge.tiers[v])) needed.push_back(v);
  }
  return distinct(std::move(needed));
}

/// Forgets all that it says of the later variables.
void keep_first(Knowledge& knowledge, Index size) {
  for (Claims* claims : {&knowledge.paths, &knowledge.edges}) {
    if (claims->size() > 0) *claims = claims->topLeftCorner(size, size).eval();
  }
  if (!knowledge.tiers.empty()) knowledge.tiers.resize(size);
  Indices& randomized = knowledge.randomized;
  randomized.erase(std::lower_bound(randomized.begin(), randomized.end(), size), randomized.end());
  const auto is_beyond = [&](const Claim& claim) {
    return std::max(claim.effect, claim.cause) >= size;
  };
  for (auto* claims : {&knowledge.listed_paths, &knowledge.listed_edges}) {
    claims->erase(std::remove_if(claims->begin(), claims->end(), is_beyond), claims->end());
  }
}

void grow(SparseGraph& graph, Index size) {
  graph.columns = size;
  graph.starts.resize(size + 1, graph.edges());
}

/// Adds an equation with no causes for each of the table's columns beyond those that it has.
void append_variables(SparseEquations& equations, const Table& table, Context& context) {
  const Index known = equations.graph.variables();
  const Index count = table.cols - known;
  const Sample added = rough_sample(middle_columns(table, known, count), 0, context);
  grow(equations.graph, table.cols);
  for (Vector* own : {&equations.intercept, &equations.noise_variance, &equations.scale})
    own->conservativeResize(table.cols);
  equations.intercept.tail(count) = added.mean;
  equations.scale.tail(count) = added.scale;
  for (Index k = 0; k < count; ++k) {
    equations.noise_variance[known + k] =
        added.values.vector(k).isZero(0) ? 0 : square(added.scale[k]);
  }
  for (Matrix* own : {&equations.covariate_weights, &equations.factor_loadings}) {
    own->conservativeResizeLike(Matrix::Zero(table.cols, own->cols()));
  }
}

SparseFit fit_without(const Indices& left_out, const std::vector<Table>& tables, Model model,
                      const SearchFit& fit, Context& context) {
  const Index covariates = std::get<SearchOptions>(model.method).covariates;
  const Index size = tables[0].cols - covariates;
  Indices order = first_indices(size);
  const Index kept = std::stable_partition(order.begin(), order.end(),
                                           [&](Index j) { return !contains(left_out, j); }) -
                     order.begin();
  if (kept == 0) throw DataError("column {first} and all the others are constant", {0});
  Indices used(order.begin(), order.begin() + kept);
  for (Index j = size; j < tables[0].cols; ++j) used.push_back(j);

  // A resample goes on picking its rows from the copy.
  std::vector<Columns<double>> copies;
  copies.reserve(tables.size());
  std::vector<Table> smaller;
  for (const Table& table : tables) {
    const Index rows = table.picked == nullptr
                           ? table.rows
                           : 1 + *std::max_element(table.picked, table.picked + table.rows);
    copies.push_back(copy_columns(
        {table.data, rows, length(used), table.row_stride, table.col_stride, nullptr, used.data()},
        context));
    smaller.push_back(copies.back().table());
    smaller.back().rows = table.rows;
    smaller.back().picked = table.picked;
  }
  Renumbering(inverse_permutation(order)).apply(model);
  if (auto& kinds = std::get<SearchOptions>(model.method).kinds; !kinds.empty()) kinds.resize(kept);
  keep_first(model.settings.knowledge, kept);
  SparseFit found;
  try {
    found = fit(smaller, model, Dependence::kListed);
  } catch (DataError& error) {
    DataError renamed(error.fault, Renumbering(used)(error.columns), error.advice);
    renamed.group = error.group;
    throw DataError(renamed);
  }

  for (Index g = 0; g < length(tables); ++g) {
    Table reordered = middle_columns(tables[g], 0, size);
    reordered.columns = order.data();
    append_variables(found.groups[g], reordered, context);
  }
  for (Index v = kept; v < size; ++v) found.order.push_back(v);
  if (found.search) grow(found.search->reversal_costs, size);
  Renumbering(order).apply(found, context);
  return found;
}

}  // namespace

bool leaves_out_redundant_columns(const Model& model, Index rows, Index columns) {
  const auto* search = std::get_if<SearchOptions>(&model.method);
  return search != nullptr && is_of_plain_tables(model) &&
         model.settings.pruning.method == Pruning::kStepwise && rows >= kMinRowsWhenWide &&
         (rows <= columns || columns >= kManyVariables || search->covariates > 0);
}

SparseFit fit_without_redundant_columns(const std::vector<Table>& tables, const Model& model,
                                        const SearchFit& fit, Context& context) {
  const Index covariates = std::get<SearchOptions>(model.method).covariates;
  Index rows = tables.at(0).rows;
  for (const Table& table : tables) rows = std::min(rows, table.rows);
  if (!leaves_out_redundant_columns(model, rows, tables[0].cols))
    return fit(tables, model, Dependence::kRefused);
  if (!is_wide(rows, tables[0].cols, Pruning::kStepwise)) {
    try {
      return fit(tables, model, Dependence::kRefused);
    } catch (const DataError&) {
      // A tall table shows at once that it has such columns. Any other fault will show again.
      context.poll();
    }
  }
  RedundantColumns redundant =
      redundant_columns(tables, covariates, needed_by(model.settings.knowledge), context);
  while (true) {
    const Indices left_out = redundant.all();
    SparseFit found = left_out.empty() ? fit(tables, model, Dependence::kListed)
                                       : fit_without(left_out, tables, model, fit, context);
    Indices exact;
    for (const SparseEquations& group : found.groups) exact = joined<Index>({exact, group.exact});
    if (exact.empty()) {
      found.redundant = std::move(redundant);
      return found;
    }
    redundant.coinciding = distinct(joined<Index>({redundant.coinciding, exact}));
  }
}

}  // namespace fastlingam
