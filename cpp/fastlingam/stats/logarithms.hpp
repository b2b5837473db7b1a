#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

struct LogAdvice {
  Indices variables;
  /// In log-likelihood, with the Jacobian. The graph is held fixed, so a new fit may gain more.
  double gain = 0;
};

/// The positive, right-skewed variables whose logarithms fit the graph's edges clearly better, if
/// there are any. The table has the graph's columns.
LogAdvice advise_logarithms(const Table& table, const SparseGraph& graph, Context& context);

}  // namespace fastlingam
