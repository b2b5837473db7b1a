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
};

/// The pairs of standardised noises that are dependent, each with the earlier one first, and the
/// clearest pair first.
///
/// It is a smooth test on low powers of the ranks. It keeps its level where a noise has a spike, as
/// counts do: it allows for the rare values, and smooths a residual in place of ranking it.
/// The earlier noise's terms are made uncorrelated with that noise itself. An error in a fitted
/// weight, or a dropped weak edge, then has no first-order effect on the statistic.
std::vector<std::pair<Index, Index>> dependent_pairs(const Columns<double>& noise,
                                                     const Indices& order, const SparseGraph& graph,
                                                     const PairTests& options, Context& context);

}  // namespace fastlingam
