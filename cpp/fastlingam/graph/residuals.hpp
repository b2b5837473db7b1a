#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// Each variable less its intercept and its weighted causes. The table has the graph's columns.
Matrix graph_residuals(const Table& table, const SparseGraph& graph, const Vector& intercept,
                       Context& context);

/// One variable less its weighted causes, with no intercept.
Vector residual_column(const Columns<double>& columns, const SparseGraph& graph, Index variable);

}  // namespace fastlingam
