#include "fastlingam/models/filled_cells.hpp"

#include <cmath>

namespace fastlingam {

void discount_filled_cells(const Observed& observed, SparseEquations& equations, Context& context) {
  if (observed.is_complete()) return;
  const SparseGraph& graph = equations.graph;
  const Index rows = equations.factor.rows + equations.spent_rows;
  const auto inflation = [&](double share) {
    return 1 / std::max(share, 1 / real(rows)) + 1 - share;
  };
  const Index positions = length(equations.columns);
  if (equations.inflation.size() == 0) equations.inflation.setOnes(positions, positions);
  Vector shares(graph.columns);
  for (Index j = 0; j < graph.columns; ++j) shares[j] = observed.share(j, j);
  const Indices position_of = inverse_permutation(equations.columns);
  context.parallel_for(graph.variables(), 4 * real(rows + positions), [&](Index v) {
    const Indices family = graph.causes_of(v);
    const double share = observed.share(joined<Index>({family, {v}}));
    for (Index k = graph.starts[v]; positions == 0 && k < graph.starts[v + 1]; ++k) {
      equations.standard_errors[k] *= std::sqrt(inflation(share));
    }
    for (Index earlier = 0; positions > 0 && earlier < position_of[v]; ++earlier) {
      const Index column = equations.columns[earlier];
      equations.inflation(position_of[v], earlier) *=
          inflation(share * (contains(family, column) ? 1 : shares[column]));
    }
  });
}

}  // namespace fastlingam
