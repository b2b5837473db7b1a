// Orders of a table's columns and rows that depend on neither its layout nor its units.
#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

struct CanonicalOrder {
  Indices columns;
  /// By table.
  std::vector<Indices> rows;
};

/// The tables have the same columns, and may have NaN. Only the first `movable` columns move. Two
/// columns or rows keep their order only if the tables' values treat them alike.
CanonicalOrder canonical_order(const std::vector<Table>& tables, Index movable, Context& context);

}  // namespace fastlingam
