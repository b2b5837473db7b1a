#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// Replaces each NaN by its expected value under the equations, with Gaussian noises of those
/// variances. A row depends on no other, unless the graph has lags and the rows are steps in time.
Matrix with_likeliest_cells(Matrix table, const SparseGraph& graph, const Vector& intercept,
                            const Vector& variances, Context& context);

}  // namespace fastlingam
