// Whether the model holds at each edge.
#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// Each has one entry for each edge. The first two are p-values of independence.
struct EdgeChecks {
  /// Between the effect's noise and the cause.
  std::vector<double> cause;
  /// The least between the effect's noise and another, times the number of such tests.
  std::vector<double> noises;
  /// The sizes of those two, as summed squared correlations beyond chance. Rows do not raise them.
  std::vector<double> cause_size;
  std::vector<double> noises_size;
  /// If the first test fails, the shape of that dependence, as in RankTerms::Shape. A curve within
  /// chance is 0. A yes/no effect, whose noise cannot but follow its causes, has 0 and 1.
  std::vector<double> curve;
  std::vector<double> monotone;
};

/// In a large sparse graph, a noise is tested only against those with which it shares an edge or an
/// effect: a hidden cause or a curve leaves an edge behind. A confounded pair is never tested.
EdgeChecks check_edges(const Columns<double>& columns, const SparseGraph& graph, Context& context);

}  // namespace fastlingam
