#pragma once

#include "fastlingam/confounding/mixed_graph.hpp"
#include "fastlingam/graph/knowledge.hpp"
#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// Searches both kinds of edge for the best penalised likelihood, from a directed graph.
///
/// All moves are tried against one graph, on all threads, and those that do not touch each other
/// are then made, the best first. So the thread count changes nothing.
MixedGraph search_mixed_graph(const Sample& sample, const SparseGraph& start,
                              const Knowledge& knowledge, Context& context);

}  // namespace fastlingam
