#include "fastlingam/repair/outlier_evidence.hpp"

#include <cmath>

#include "fastlingam/repair/location_scale.hpp"
#include "fastlingam/repair/repair.hpp"
#include "fastlingam/stats/chi_square.hpp"

namespace fastlingam {
namespace {

constexpr double kLevel = 1e-3;
// A few wrong edges in a large graph must not pass for dirt.
constexpr double kMinShareTogether = 0.05;
// Of one column's variance, and of all the columns'.
constexpr double kMaxWildShare = 0.9;
constexpr double kMaxMeanWildShare = 0.5;

/// The share of a standardised column's variance that is owed to wild values, or 0 if it is small.
double wild_share(const double* column, Index rows) {
  if (location_scale_of(column, rows).spread > 0.7) return 0;
  const auto [centre, spread] = median_location_scale(sorted_copy(column, rows));
  const auto distances = (Eigen::Map<const Eigen::ArrayXd>(column, rows) - centre).abs();
  const double wild = (distances > kWildSpreads * spread).select(distances.square(), 0).sum();
  // Beside an absurd value, standardising rounds all the others to one.
  return std::max(wild, square(distances.maxCoeff())) / real(rows);
}

}  // namespace

bool shows_outliers(const Sample& sample, const std::function<const double*(Index)>& residual,
                    const SparseGraph& graph, bool is_series, Context& context) {
  const Index size = graph.variables();
  const Index rows = sample.rows();
  if (rows < kMinRowsToJudge) return false;
  std::vector<Indices> large(size);
  Vector wild(size);
  context.parallel_for(size, 2e3 + 4 * real(rows), [&](Index v) {
    wild[v] = wild_share(sample.values.col(v), rows);
    if (is_coarse(sample.values.col(v), rows)) return;
    const double* own = residual(v);
    const auto [centre, spread] = location_scale_of(own, rows);
    for (Index r = 0; r < rows; ++r) {
      if (std::abs(own[r] - centre) > kLargeScore * spread) large[v].push_back(r);
    }
    // An error that is modest beside its column can still rule the residual.
    const Eigen::Map<const Vector> values(own, rows);
    if (!large[v].empty()) {
      wild[v] = std::max(wild[v], values.cwiseAbs2().maxCoeff() / values.squaredNorm());
    }
  });
  Index together = 0;
  Index chances = 0;
  double expected = 0;
  for (Index effect = 0; effect < size; ++effect) {
    for (Index k = graph.starts[effect]; k < graph.starts[effect + 1]; ++k) {
      if (graph.causes[k] >= size && !is_series) continue;
      const Indices& own = large[graph.causes[k] % size];
      for (const Index row : own) together += contains(large[effect], row + graph.causes[k] / size);
      chances += length(own);
      expected += real(length(own) * length(large[effect])) / real(rows);
    }
  }
  // Poisson's tail, by way of the chi-square law.
  return wild.maxCoeff() > kMaxWildShare || wild.mean() > kMaxMeanWildShare ||
         (together >= 2 && real(together) - expected > kMinShareTogether * real(chances) &&
          1 - chi_square_tail(2 * expected, 2 * real(together)) < kLevel);
}

}  // namespace fastlingam
