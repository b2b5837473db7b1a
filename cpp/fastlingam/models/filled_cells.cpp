#include "fastlingam/models/filled_cells.hpp"

#include <cmath>

namespace fastlingam {

void discount_filled_cells(const MaskedTable& masked, SparseEquations& equations,
                           Context& context) {
  const SparseGraph& graph = equations.graph;
  const Index size = masked.cols();
  const Index rows = masked.rows();
  const auto share_complete = [&](const Indices& columns) {
    std::vector<char> complete(rows, 1);
    for (const Index column : columns) {
      for (Index r = column / size; r < rows; ++r) {
        if ((masked.flags(r - column / size, column % size) & kMissing) != 0) complete[r] = 0;
      }
    }
    return real(std::count(complete.begin(), complete.end(), 1)) / real(rows);
  };
  const auto inflation = [&](double share) {
    return 1 / std::max(share, 1 / real(rows)) + 1 - share;
  };
  const Index positions = length(equations.columns);
  if (equations.inflation.size() == 0) equations.inflation.setOnes(positions, positions);
  Vector observed(size);
  context.parallel_for(size, real(rows), [&](Index j) { observed[j] = share_complete({j}); });
  const Indices position_of = inverse_permutation(equations.columns);
  context.parallel_for(graph.variables(), 4 * real(rows + positions), [&](Index v) {
    const Indices family = graph.causes_of(v);
    const double share = share_complete(joined<Index>({family, {v}}));
    for (Index k = graph.starts[v]; positions == 0 && k < graph.starts[v + 1]; ++k) {
      equations.standard_errors[k] *= std::sqrt(inflation(share));
    }
    for (Index earlier = 0; positions > 0 && earlier < position_of[v]; ++earlier) {
      const Index column = equations.columns[earlier];
      equations.inflation(position_of[v], earlier) *=
          inflation(share * (contains(family, column) ? 1 : observed[column % size]));
    }
  });
}

}  // namespace fastlingam
