#include "fastlingam/models/canonical.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/linalg/canonical_order.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

/// New numbers for the variables, which their past values follow.
class Renumbering {
 public:
  /// Variable v becomes numbers[v].
  explicit Renumbering(Indices numbers) : numbers_(std::move(numbers)) {}

  Index operator()(Index column) const {
    return column - column % length(numbers_) + numbers_[column % length(numbers_)];
  }

  Indices operator()(Indices columns) const {
    for (Index& column : columns) column = (*this)(column);
    return columns;
  }

  /// Entry j goes to the place of the new j.
  template <class Items>
  void move_entries(Items& items) const {
    const Items before = items;
    for (Index j = 0; j < length(items); ++j) items[(*this)(j)] = before[j];
  }

  /// The same for its columns, and if `both` for its rows.
  template <class Dense>
  void move_columns(Dense& matrix, bool both) const {
    const Dense before = matrix;
    const Indices rows = first_indices(matrix.rows());
    matrix(both ? (*this)(rows) : rows, (*this)(first_indices(matrix.cols()))) = before;
  }

  void apply(Knowledge& knowledge) const {
    move_columns(knowledge.paths, true);
    move_columns(knowledge.edges, true);
    move_entries(knowledge.tiers);
    for (auto* claims :
         {&knowledge.listed_paths, &knowledge.listed_edges, &knowledge.lagged_edges}) {
      for (Claim& claim : *claims)
        claim = {(*this)(claim.effect), (*this)(claim.cause), claim.value};
      std::sort(claims->begin(), claims->end(), [](const Claim& a, const Claim& b) {
        return std::pair(a.effect, a.cause) < std::pair(b.effect, b.cause);
      });
    }
  }

  /// `by_edge` is empty, or has an entry for each edge.
  SparseGraph graph(const SparseGraph& old, const std::vector<double>& by_edge) const {
    std::vector<SparseGraph::Row> rows(old.variables());
    for (Index v = 0; v < old.variables() && !by_edge.empty(); ++v) {
      for (Index k = old.starts[v]; k < old.starts[v + 1]; ++k) {
        rows[(*this)(v)].emplace_back((*this)(old.causes[k]), by_edge[k]);
      }
    }
    SparseGraph result(std::move(rows), old.columns);
    for (const auto& [a, b] : old.confounded) {
      result.confounded.emplace_back(std::minmax((*this)(a), (*this)(b)));
    }
    std::sort(result.confounded.begin(), result.confounded.end());
    return result;
  }

  void apply(SparseEquations& equations, Context& context) const {
    equations.standard_errors = graph(equations.graph, equations.standard_errors).weights;
    equations.shares = graph(equations.graph, equations.shares).weights;
    equations.graph = graph(equations.graph, equations.graph.weights);
    for (Vector* own : {&equations.intercept, &equations.noise_variance, &equations.scale}) {
      move_entries(*own);
    }
    equations.columns = (*this)(std::move(equations.columns));

    // The factor has the past values first, in increasing order.
    Indices& columns = equations.columns;
    const Index past = length(columns) - equations.graph.variables();
    if (past <= 0) return;
    Indices positions = first_indices(length(columns));
    std::sort(positions.begin(), positions.begin() + past,
              [&](Index a, Index b) { return columns[a] < columns[b]; });
    std::sort(columns.begin(), columns.begin() + past);
    const auto reorder = [&](auto& matrix) {
      if (matrix.size() > 0) matrix = matrix(positions, positions).eval();
    };
    reorder(equations.factor.correlation);
    reorder(equations.forbidden);
    reorder(equations.inflation);
    Matrix& upper = equations.factor.upper;
    upper = qr_factor(upper(Eigen::indexing::all, positions), context);
  }

  void apply(SparseFit& fit, Context& context) const {
    fit.order = (*this)(std::move(fit.order));
    for (SparseEquations& equations : fit.groups) apply(equations, context);
    if (fit.search) {
      SparseGraph& costs = fit.search->reversal_costs;
      costs = graph(costs, costs.weights);
    }
    if (fit.var) {
      move_columns(fit.var->weights, true);
      move_columns(fit.var->residuals, false);
      move_entries(fit.var->intercept);
      move_entries(fit.var->whiteness);
    }
    for (Repair& repair : fit.repairs) {
      for (Cell& cell : repair.cells) cell.column = (*this)(cell.column);
      for (auto& [a, b] : repair.unseen_pairs)
        std::tie(a, b) = std::pair<Index, Index>(std::minmax((*this)(a), (*this)(b)));
      std::sort(repair.unseen_pairs.begin(), repair.unseen_pairs.end());
    }
  }

 private:
  Indices numbers_;
};

/// The rows of a table's data that it has, each once, and for a resample how often it has them.
struct SourceRows {
  SourceRows(const Table& table, bool skip_empty) {
    const bool picks = table.picked != nullptr;
    const Indices all =
        picks ? sorted({table.picked, table.picked + table.rows}) : first_indices(table.rows);
    rows.reserve(table.rows);
    for (const Index row : all) {
      Index missing = 0;
      while (skip_empty && missing < table.cols &&
             std::isnan(table.data[row * table.row_stride + missing * table.col_stride])) {
        ++missing;
      }
      if (missing == table.cols) {
        ++empty;
      } else if (!rows.empty() && rows.back() == row) {
        ++counts.back();
      } else {
        rows.push_back(row);
        if (picks) counts.push_back(1);
      }
    }
    if (rows.empty())
      throw DataError("column {first} has too few values to fill in the others", {0}, "remove it");
  }

  void reorder(const Indices& order) {
    for (Indices* own : {&rows, &counts}) {
      const Indices before = *own;
      for (Index k = 0; k < length(before); ++k) (*own)[k] = before[order[k]];
    }
  }

  Indices rows;
  Indices counts;
  Index empty = 0;
};

}  // namespace

SparseFit fit_in_canonical_order(const std::vector<Table>& tables, const Model& model,
                                 const PreparedFit& fit, Context& context) {
  const auto& options = std::get<SearchOptions>(model.method);
  const Index size = tables[0].cols;
  if (options.given < 0 || options.given >= size) {
    throw std::invalid_argument("some column must have an equation");
  }
  Prepared prepared{tables};
  std::vector<SourceRows> sources;
  sources.reserve(tables.size());
  for (Index g = 0; g < length(tables) && !model.var; ++g) {
    in_group(g, length(tables), [&] { sources.emplace_back(tables[g], options.impute); });
    prepared.tables[g].picked = sources[g].rows.data();
    prepared.tables[g].rows = length(sources[g].rows);
  }
  const auto fit_as_ordered = [&](const Model& own) {
    prepared.counts.clear();
    for (const SourceRows& source : sources) prepared.counts.push_back(source.counts);
    SparseFit found = fit(prepared, own);
    for (Index g = 0; g < length(sources); ++g) {
      if (found.repairs.empty() && sources[g].empty == 0) continue;
      found.repairs.resize(sources.size());
      Repair& repair = found.repairs[g];
      repair.empty_rows = sources[g].empty;
      for (Cell& cell : repair.cells) cell.row = sources[g].rows[cell.row];
      for (Index& row : repair.rows) row = sources[g].rows[row];
      std::sort(repair.rows.begin(), repair.rows.end());
    }
    return found;
  };

  const CanonicalOrder order = canonical_order(prepared.tables, size - options.given, context);
  for (Index g = 0; g < length(sources); ++g) sources[g].reorder(order.rows[g]);
  for (Table& table : prepared.tables) table.columns = order.columns.data();
  Model renumbered = model;
  const Renumbering there(inverse_permutation(order.columns));
  there.apply(renumbered.settings.knowledge);
  if (model.var && model.var->given_weights.rows() == size &&
      model.var->given_weights.cols() % size == 0) {
    there.move_columns(renumbered.var->given_weights, true);
  }
  SparseFit found;
  try {
    found = fit_as_ordered(renumbered);
    Renumbering(order.columns).apply(found, context);
  } catch (const DataError&) {
    // Of several columns at fault, the error is to name the first in the user's order.
    for (Table& table : prepared.tables) table.columns = nullptr;
    found = fit_as_ordered(model);
  }
  for (Repair& repair : found.repairs) {
    std::sort(repair.cells.begin(), repair.cells.end(), [](Cell a, Cell b) {
      return std::pair(a.row, a.column) < std::pair(b.row, b.column);
    });
  }
  return found;
}

}  // namespace fastlingam
