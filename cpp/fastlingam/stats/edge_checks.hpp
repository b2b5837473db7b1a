// Whether the model holds at each edge.
#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// P-values of independence, with one entry for each edge.
struct EdgeChecks {
  /// Between the effect's noise and the cause.
  std::vector<double> cause;
  /// The least between the effect's noise and another, times the number of such tests.
  std::vector<double> noises;
};

/// In a large sparse graph, a noise is tested only against those with which it shares an edge or an
/// effect: a hidden cause or a curve leaves an edge behind. A confounded pair is never tested.
EdgeChecks check_edges(const Columns<double>& columns, const SparseGraph& graph, Context& context);

}  // namespace fastlingam
