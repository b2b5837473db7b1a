// Signs of dirt in a graph's residuals. Under the model no two of them are related, so all signs
// are of residuals that are large together.
#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// The residuals, each in its own spreads, and NaN where there is none to go by.
using Scores = Eigen::MatrixXf;

/// A residual beyond this is large.
inline constexpr float kLargeScore = 4;

/// So many large residuals ruin a row.
inline Index ruinous_count(Index variables) { return std::max(Index{3}, variables / 4); }

struct OutlierEvidence {
  /// The two ends of edges are large together too often. A true shock passes on to the effects, and
  /// leaves their residuals alone. An error does not.
  bool bad_cells = false;
  /// Some row has more large residuals than chance explains.
  bool bad_rows = false;
  /// The typical correlation between the sizes of two residuals, and whether it is beyond doubt.
  double size_correlation = 0;
  bool shared_scale = false;
  /// By variable: the size of its largest residual.
  Vector largest;

  bool any() const { return bad_cells || bad_rows || shared_scale; }
};

/// Only the graph's edges count, not their weights. Beyond the variables, its columns are their
/// past values if `is_series`.
OutlierEvidence outlier_evidence(const Scores& scores, const SparseGraph& graph, bool is_series,
                                 Context& context);

/// Each row's typical size of a residual, shrunk towards 1 as far as it may be chance. The mean
/// square is 1.
Vector row_scales(const Scores& scores, double size_correlation, Context& context);

}  // namespace fastlingam
