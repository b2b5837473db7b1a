// The scatter plots behind edges, as counts on a grid, so that they hold no row of the data.
#pragma once

#include <array>

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// Bins with round limits, which give away no value. The outer two take all that lies beyond.
struct Axis {
  double low = 0;
  double step = 1;
};

struct Scatter {
  /// Those of the cause, of the effect, and of the effect with its other causes at their means.
  std::array<Axis, 3> axes;
  /// The means of the cause and the effect, in bins from the low ends of the first and last axes.
  std::array<double, 2> centre;
  /// The cause against each of the other two, row by row from the lowest effect.
  std::array<Indices, 2> counts;
};

/// `edges` are positions among the graph's edges.
std::vector<Scatter> binned_scatters(const Columns<double>& columns, const SparseGraph& graph,
                                     const Indices& edges, Index bins, Context& context);

}  // namespace fastlingam
