#include "fastlingam/models/draft_evidence.hpp"

#include <cmath>

#include "fastlingam/repair/location_scale.hpp"

namespace fastlingam {

DraftEvidence evidence_in(const Draft& draft, const SparseGraph& graph, Index group, bool is_series,
                          Context& context) {
  const Sample& sample = draft.samples()[group];
  const Index rows = sample.rows();
  DraftEvidence found;
  if (rows < kMinRowsToRepair) return found;
  Scores scores(rows, graph.variables());
  std::atomic<bool> has_gross{false};
  context.parallel_for(graph.variables(), 2e3 + 4 * real(rows), [&](Index v) {
    const double* column = sample.values.col(v);
    const Eigen::Map<const Eigen::ArrayXd> residual(draft.residual(group, v), rows);
    const LocationScale typical = location_scale_of(residual.data(), rows);
    const bool coarse = is_coarse(column, rows);
    if (coarse || !(typical.spread > 0)) {
      scores.col(v).setConstant(NAN);
    } else {
      scores.col(v) = ((residual - typical.centre) * (1 / typical.spread)).cast<float>();
    }
    // Beside an absurd value, standardising rounds all the others to one.
    const LocationScale own = location_scale_of(column, rows);
    if (coarse ? own.spread < 1e-12
               : gross_distance(column, rows, own, graph.variables()) < HUGE_VAL) {
      has_gross = true;
    }
  });
  found.outliers = outlier_evidence(scores, graph, is_series, context);
  found.has_gross = has_gross;
  found.has_errors = found.outliers.bad_cells || found.outliers.bad_rows;
  if ((found.has_gross || found.outliers.any()) && have_wild_tails(sample.values, context))
    return {};
  return found;
}

bool hides_errors(const DraftEvidence& evidence, const Indices& dependent_residuals) {
  constexpr double kWildScore = 6;
  constexpr Index kVariablesPerDependent = 40;
  const Vector& largest = evidence.outliers.largest;
  if (largest.size() == 0) return false;
  return (largest(dependent_residuals).array() > kWildScore).count() >
         largest.size() / kVariablesPerDependent;
}

}  // namespace fastlingam
