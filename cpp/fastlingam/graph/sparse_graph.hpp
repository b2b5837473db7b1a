// A weighted graph, in memory that follows its edges.
#pragma once

#include <utility>

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// The edges into each variable. Columns beyond the variables are causes with no equation of their
/// own, such as past values.
struct SparseGraph {
  /// One variable's causes, each with its weight.
  using Row = std::vector<std::pair<Index, double>>;

  SparseGraph() = default;
  /// From one row per variable. A row may be in any order.
  SparseGraph(std::vector<Row> rows, Index columns);

  Index variables() const { return length(starts) - 1; }
  Index edges() const { return length(causes); }
  Indices causes_of(Index variable) const {
    return {causes.begin() + starts[variable], causes.begin() + starts[variable + 1]};
  }

  Index columns = 0;
  /// Variable i owns the edges from starts[i] up to starts[i + 1], by increasing cause.
  Indices starts{0};
  Indices causes;
  std::vector<double> weights;
  /// Pairs of variables that share a hidden cause, the lower number first.
  std::vector<std::pair<Index, Index>> confounded;
};

/// Each variable's causes, in increasing order.
std::vector<Indices> parents_in(const SparseGraph& graph);

/// Whether they differ in under a twentieth of their edges.
bool nearly_equal(const SparseGraph& first, const SparseGraph& second);

/// Entry (i, j) is the weight of the edge from j to i, `absent` if there is none, and NaN both ways
/// for a confounded pair.
Matrix to_dense(const SparseGraph& graph, double absent = 0);

/// The entries other than `absent`, which may be NaN. If it is not, NaN both ways is a confounded
/// pair.
SparseGraph to_sparse(const Matrix& weights, double absent = 0);

}  // namespace fastlingam
