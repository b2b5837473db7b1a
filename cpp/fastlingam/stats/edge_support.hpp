// What each edge rests on, beyond the size of its weight and the cost of reversing it.
#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// Each has one entry for each edge.
struct EdgeSupport {
  /// The share of the link's likelihood ratio statistic that is left without the three rows that
  /// add most to it. Where tails are heavy, two large values meet by chance.
  std::vector<double> kept;
  /// 1 - r^2 between its two ends.
  std::vector<double> gap;
  /// The least gap between the cause and a neighbour that could take its place in this equation, or
  /// 1 if it has none.
  std::vector<double> rival_gap;
  /// Whether an end is linked to a variable with which it shares three more neighbours.
  std::vector<char> is_crowded;
  /// The log-likelihood ratio of this direction against the other, from the shapes of the two ends
  /// given the effect's other causes (Hyvärinen and Smith 2013). Unlike a reversal cost, it takes
  /// no arrow into the cause for granted. It is worked out only for an edge that is crowded or
  /// whose ends are nearly collinear, and is NaN elsewhere. In a crowd, a positive ratio gives way
  /// to that given the causes of both ends, if that is less.
  std::vector<double> direction;
};

/// Without `with_directions`, no direction is worked out.
EdgeSupport edge_support(Columns<double> columns, const SparseGraph& graph, bool with_directions,
                         Context& context);

}  // namespace fastlingam
