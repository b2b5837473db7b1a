// A graph crosses as its shape, the row-major flat indices of its edges, their weights, and its
// confounded pairs.
#pragma once

#include "bindings/common.hpp"
#include "fastlingam/graph/sparse_graph.hpp"

namespace fastlingam::bindings {

py::tuple to_python(const SparseGraph& graph);

/// Reads a Graph of _graph/graph.py.
SparseGraph graph_from(const py::handle& graph);

}  // namespace fastlingam::bindings
