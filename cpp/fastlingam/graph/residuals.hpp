#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// Each variable less its intercept and its weighted causes. The table has the graph's columns.
Matrix graph_residuals(const Table& table, const SparseGraph& graph, const Vector& intercept,
                       Context& context);

}  // namespace fastlingam
