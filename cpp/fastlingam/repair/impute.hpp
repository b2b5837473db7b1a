// One repair of a table, by the light of a graph.
#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/repair/masked_table.hpp"
#include "fastlingam/repair/repair.hpp"

namespace fastlingam {

struct Imputed {
  /// The filled cells of a coarse column go to the nearest values that it has.
  Imputed(const MaskedTable& masked, Matrix own, Mask own_filled, Repair made, Context& context);

  /// Views of the values, one for each run.
  std::vector<Table> tables() const;

  Matrix values;
  Indices lengths;
  Mask filled;
  /// For a series with a shared scale: what each row is to be divided by, along with its past.
  /// Other tables are divided already.
  Vector scales;
  Repair repair;
  /// The negative log-likelihood of the table as it was, less that of these values.
  double cost = 0;
  /// Whether one of the bad cells is too far out to be anything else.
  bool is_sure = false;
  /// Whether effects or the rest of a row bear witness to a tenth of the errors. Otherwise they
  /// could all be true shocks.
  bool is_witnessed = false;
};

struct Remedies {
  bool errors = false;
  bool shared_scale = false;
};

/// Missing cells are always filled. Each is a draw, not an expectation, which would make the
/// relations look tighter than they are. `stream` picks the draws.
Imputed impute(const MaskedTable& masked, const SparseGraph& graph, Remedies remedies,
               std::uint64_t stream, Context& context);

}  // namespace fastlingam
