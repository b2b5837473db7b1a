#include "fastlingam/repair/dependent_residuals.hpp"

#include <cmath>

#include "fastlingam/regression/sample.hpp"
#include "fastlingam/repair/location_scale.hpp"
#include "fastlingam/score/noise_model.hpp"
#include "fastlingam/stats/dependent_pairs.hpp"

namespace fastlingam {
namespace {

constexpr double kLevel = 0.01;
constexpr Index kMinRows = 30;
// Dependence that does not show in this many rows is too slight to matter.
constexpr Index kMaxRows = 1000;
// In nats per row beyond a Gaussian's. No smooth law in common use comes near it.
constexpr double kSharp = 1;

}  // namespace

Indices dependent_residuals(Index rows, const std::function<const double*(Index)>& residual,
                            const Indices& order, const SparseGraph& graph, Index groups,
                            Context& context) {
  if (rows < kMinRows) return {};
  const Index used = std::min(rows, kMaxRows);
  const NoiseModel model(used);
  Columns<double> noise(used, graph.variables(), context);
  std::vector<char> sharp(graph.variables());
  context.parallel_for(graph.variables(), 3e3 + 2 * real(rows), [&](Index v) {
    const double* own = residual(v);
    if (used == rows) std::copy_n(own, rows, noise.col(v));
    for (Index r = 0; used < rows && r < used; ++r) noise.col(v)[r] = own[r * rows / used];
    noise.vector(v).array() -= noise.vector(v).mean();
    const double entropy = model.negative_log_likelihood(noise.col(v)) / real(used);
    sharp[v] = entropy <
               kGaussianEntropy + std::log(location_scale_of(noise.col(v), used).spread) - kSharp;
  });
  const Sample sample = standardize_columns(std::move(noise), context, Constants::kZeroed);
  // Within the point masses of a noise that has few values, the ranks follow the least error in a
  // weight. That the point masses show at all says that the equation is right.
  Indices tested;
  std::copy_if(order.begin(), order.end(), std::back_inserter(tested),
               [&](Index v) { return sharp[v] == 0; });
  Indices found;
  for (const auto& [early, late] : dependent_pairs(sample.values, tested, graph,
                                                   {kLevel / real(groups), false, true}, context)) {
    found.insert(found.end(), {early, late});
  }
  return distinct(std::move(found));
}

}  // namespace fastlingam
