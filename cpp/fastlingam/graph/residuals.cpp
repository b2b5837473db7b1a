#include "fastlingam/graph/residuals.hpp"

#include <algorithm>
#include <stdexcept>

#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {

Matrix graph_residuals(const Table& table, const SparseGraph& graph, const Vector& intercept,
                       Context& context) {
  if (table.cols != graph.columns || intercept.size() != graph.variables()) {
    throw std::invalid_argument("the table does not fit the graph");
  }
  // A few rows at a time stay in the cache, whichever way the table is laid out.
  constexpr Index kBlockRows = 32;
  Matrix residuals(table.rows, graph.variables());
  const double cost = real(kBlockRows * (graph.variables() + graph.edges()));
  context.parallel_for((table.rows + kBlockRows - 1) / kBlockRows, cost, [&](Index block) {
    const Index begin = block * kBlockRows;
    const Index end = std::min(table.rows, begin + kBlockRows);
    for (Index i = 0; i < graph.variables(); ++i) {
      for (Index r = begin; r < end; ++r) residuals(r, i) = table(r, i) - intercept[i];
      for (Index k = graph.starts[i]; k < graph.starts[i + 1]; ++k) {
        for (Index r = begin; r < end; ++r) {
          residuals(r, i) -= graph.weights[k] * table(r, graph.causes[k]);
        }
      }
    }
  });
  return residuals;
}

Vector residual_column(const Columns<double>& columns, const SparseGraph& graph, Index variable) {
  if (columns.cols() != graph.columns) {
    throw std::invalid_argument("the table does not fit the graph");
  }
  Vector residual = columns.vector(variable);
  for (Index k = graph.starts[variable]; k < graph.starts[variable + 1]; ++k) {
    kernels().axpy(-graph.weights[k], columns.col(graph.causes[k]), residual.data(),
                   columns.rows());
  }
  return residual;
}

}  // namespace fastlingam
