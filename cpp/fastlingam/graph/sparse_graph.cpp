#include "fastlingam/graph/sparse_graph.hpp"

#include <algorithm>
#include <cmath>

namespace fastlingam {

SparseGraph::SparseGraph(std::vector<Row> rows, Index columns) : columns(columns) {
  starts.reserve(rows.size() + 1);
  for (Row& row : rows) {
    std::sort(row.begin(), row.end(),
              [](const auto& a, const auto& b) { return a.first < b.first; });
    for (const auto& [cause, weight] : row) {
      causes.push_back(cause);
      weights.push_back(weight);
    }
    starts.push_back(edges());
  }
}

std::vector<Indices> parents_in(const SparseGraph& graph) {
  std::vector<Indices> parents(graph.variables());
  for (Index i = 0; i < graph.variables(); ++i) parents[i] = graph.causes_of(i);
  return parents;
}

bool nearly_equal(const SparseGraph& first, const SparseGraph& second) {
  Index shared = 0;
  for (Index v = 0; v < first.variables(); ++v) {
    const Indices others = second.causes_of(v);
    for (const Index cause : first.causes_of(v)) shared += contains(others, cause) ? 1 : 0;
  }
  return 20 * shared >= 19 * std::max(first.edges(), second.edges());
}

Matrix to_dense(const SparseGraph& graph, double absent) {
  Matrix matrix = Matrix::Constant(graph.variables(), graph.columns, absent);
  for (Index effect = 0; effect < graph.variables(); ++effect) {
    for (Index k = graph.starts[effect]; k < graph.starts[effect + 1]; ++k) {
      matrix(effect, graph.causes[k]) = graph.weights[k];
    }
  }
  for (const auto& [i, j] : graph.confounded) matrix(i, j) = matrix(j, i) = NAN;
  return matrix;
}

SparseGraph to_sparse(const Matrix& weights, double absent) {
  std::vector<SparseGraph::Row> rows(weights.rows());
  std::vector<std::pair<Index, Index>> confounded;
  for (Index j = 0; j < weights.cols(); ++j) {
    for (Index i = 0; i < weights.rows(); ++i) {
      const double weight = weights(i, j);
      if (std::isnan(absent) ? std::isnan(weight) : weight == absent) continue;
      if (std::isnan(weight) && i != j && j < weights.rows() && i < weights.cols() &&
          std::isnan(weights(j, i))) {
        if (j < i) confounded.emplace_back(j, i);
      } else {
        rows[i].emplace_back(j, weight);
      }
    }
  }
  SparseGraph graph(std::move(rows), weights.cols());
  graph.confounded = std::move(confounded);
  return graph;
}

}  // namespace fastlingam
