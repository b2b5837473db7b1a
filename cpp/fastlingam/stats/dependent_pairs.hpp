#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

struct PairTests {
  /// Bounds the chance of any false finding.
  double level;
  /// Otherwise it tests those that share an edge or an effect. A hidden cause or a curved relation
  /// leaves an edge behind, so that is where they show.
  bool all_pairs;
  /// Use a smooth bounded function of each noise in place of its rank. It has less power, but
  /// within a spike of the noise, ranks follow the least error in a weight.
  bool smooth = false;
  /// Keep the level where a noise has a spike, as counts do: allow for its rare values, and smooth
  /// it if it is a residual.
  bool allows_counts = false;
};

/// The pairs of standardised noises that are dependent, each with the earlier one first, and the
/// clearest pair first.
///
/// It is a smooth test on low powers of the ranks.
/// The earlier noise's terms are made uncorrelated with that noise itself. An error in a fitted
/// weight, or a dropped weak edge, then has no first-order effect on the statistic.
std::vector<std::pair<Index, Index>> dependent_pairs(const Columns<double>& noise,
                                                     const Indices& order, const SparseGraph& graph,
                                                     const PairTests& options, Context& context);

}  // namespace fastlingam
