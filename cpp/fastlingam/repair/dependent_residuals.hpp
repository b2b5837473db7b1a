#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// The variables whose noise is dependent on that of a neighbour in the graph, so that the model
/// does not hold there. About 1% of clean fits have any, over all their `groups`. `residual` gives
/// a variable's as a padded column, on any thread.
Indices dependent_residuals(Index rows, const std::function<const double*(Index)>& residual,
                            const Indices& order, const SparseGraph& graph, Index groups,
                            Context& context);

}  // namespace fastlingam
