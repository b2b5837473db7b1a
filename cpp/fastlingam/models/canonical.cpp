#include "fastlingam/models/canonical.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/linalg/canonical_order.hpp"
#include "fastlingam/models/renumbering.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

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
  Prepared prepared{tables};
  std::vector<SourceRows> sources;
  sources.reserve(tables.size());
  for (Index g = 0; g < length(tables) && !model.var; ++g) {
    in_group(g, length(tables), [&] {
      sources.emplace_back(middle_columns(tables[g], 0, size - options.covariates), options.impute);
    });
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

  const CanonicalOrder order =
      canonical_order(prepared.tables, size - options.given - options.covariates, context);
  for (Index g = 0; g < length(sources); ++g) sources[g].reorder(order.rows[g]);
  for (Table& table : prepared.tables) table.columns = order.columns.data();
  Model renumbered = model;
  const Renumbering there(inverse_permutation(order.columns));
  there.apply(renumbered);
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
