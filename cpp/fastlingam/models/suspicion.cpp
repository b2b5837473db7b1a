#include "fastlingam/models/suspicion.hpp"

#include <cmath>

#include "fastlingam/repair/bulk.hpp"

namespace fastlingam {

Suspicion suspicion_of(const Draft& draft, const SparseGraph& graph, Index group, bool is_series,
                       Context& context) {
  const Sample& sample = draft.samples()[group];
  const Index rows = sample.rows();
  Suspicion found;
  if (rows < kLeastRowsToRepair) return found;
  Scores scores(rows, graph.variables());
  std::atomic<bool> has_gross{false};
  context.parallel_for(graph.variables(), 2e3 + 4 * real(rows), [&](Index v) {
    const double* column = sample.values.col(v);
    const Eigen::Map<const Eigen::ArrayXd> residual(draft.residual(group, v), rows);
    const Bulk bulk = bulk_of(residual.data(), rows);
    const bool coarse = is_coarse(column, rows);
    if (coarse || !(bulk.spread > 0)) {
      scores.col(v).setConstant(NAN);
    } else {
      scores.col(v) = ((residual - bulk.centre) * (1 / bulk.spread)).cast<float>();
    }
    // Beside an absurd value, standardising rounds all the others to one.
    const Bulk own = bulk_of(column, rows);
    if (coarse ? own.spread < 1e-12
               : gross_distance(column, rows, own, graph.variables()) < HUGE_VAL) {
      has_gross = true;
    }
  });
  found.signs = signs_in(scores, graph, is_series, context);
  found.has_gross = has_gross;
  found.has_errors = found.signs.bad_cells || found.signs.bad_rows;
  if ((found.has_gross || found.signs.any()) && have_wild_tails(sample.values, context)) return {};
  return found;
}

bool hides_errors(const Suspicion& suspicion, const Indices& misfits) {
  constexpr double kWildScore = 6;
  constexpr Index kVariablesPerMisfit = 40;
  const Vector& largest = suspicion.signs.largest;
  if (largest.size() == 0) return false;
  return (largest(misfits).array() > kWildScore).count() > largest.size() / kVariablesPerMisfit;
}

}  // namespace fastlingam
