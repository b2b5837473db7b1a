// Sums over the directed paths of a graph. Each function throws if the graph has a cycle.
#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// An order in which causes precede their effects.
Indices topological_order(const SparseGraph& graph);

/// For each variable, the sum over all paths from `cause` of the product of their weights.
Vector effects_of(const SparseGraph& graph, Index cause);

/// The same for every cause, as a graph with an edge for each sum that is not zero.
SparseGraph total_effects(const SparseGraph& graph, Context& context);

}  // namespace fastlingam
