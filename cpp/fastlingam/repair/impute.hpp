// One repair of a table, by the light of a graph.
#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/repair/masked_table.hpp"
#include "fastlingam/repair/repair.hpp"

namespace fastlingam {

struct Imputed {
  /// Views of the values, one for each run.
  std::vector<Table> tables() const;

  Matrix values;
  Indices lengths;
  /// For a series with a shared scale: what each row is to be divided by, along with its past.
  /// Other tables are divided already.
  Vector scales;
  Repair repair;
};

struct Remedies {
  Robust errors = Robust::kAuto;
  Robust shared_scale = Robust::kAuto;
};

/// Missing cells are always filled. Each is a draw, not an expectation, which would make the
/// relations look tighter than they are. `stream` picks the draws.
Imputed impute(const MaskedTable& masked, const SparseGraph& graph, Remedies remedies,
               std::uint64_t stream, Context& context);

/// What can be done with no graph: missing and gross cells go to the centres of their columns.
Imputed impute_roughly(const MaskedTable& masked, bool hiding_gross);

}  // namespace fastlingam
