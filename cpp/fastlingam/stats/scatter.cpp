#include "fastlingam/stats/scatter.hpp"

#include <cmath>
#include <stdexcept>

#include "fastlingam/graph/residuals.hpp"

namespace fastlingam {
namespace {

Axis axis_for(Vector values, Index bins) {
  const auto ranked = [&](Index rank) {
    std::nth_element(values.begin(), values.begin() + rank, values.end());
    return values[rank];
  };
  Index skipped = values.size() / 200;
  if (ranked(skipped) == ranked(values.size() - 1 - skipped)) skipped = 0;
  const double low = ranked(skipped);
  const double least_step = (ranked(values.size() - 1 - skipped) - low) / real(bins - 1);
  if (!(least_step > 0)) return {std::floor(low), 1};
  const double unit = std::pow(10, std::floor(std::log10(least_step)));
  double step = 10 * unit;
  for (const double round : {8.0, 6.0, 5.0, 4.0, 3.0, 2.5, 2.0, 1.5, 1.0}) {
    if (round * unit >= least_step) step = round * unit;
  }
  return {std::floor(low / step) * step, step};
}

double position(const Axis& axis, double value) { return (value - axis.low) / axis.step; }

}  // namespace

std::vector<Scatter> binned_scatters(const Columns<double>& columns, const SparseGraph& graph,
                                     const Indices& edges, Index bins, Context& context) {
  if (bins < 2 || columns.rows() == 0) throw std::invalid_argument("there is nothing to plot");
  std::vector<Scatter> scatters(edges.size());
  context.parallel_for(length(edges), 60 * real(columns.rows()), [&](Index k) {
    const double weight = graph.weights.at(edges[k]);
    const Index variable = position_in(graph.starts, edges[k]);
    Vector adjusted = residual_column(columns, graph, variable);
    const Vector cause = columns.vector(graph.causes[edges[k]]);
    const Vector effect = columns.vector(variable);
    adjusted += weight * cause;
    adjusted.array() += effect.mean() - adjusted.mean();

    Scatter& scatter = scatters[k];
    scatter.axes = {axis_for(cause, bins), axis_for(effect, bins), axis_for(adjusted, bins)};
    scatter.centre = {position(scatter.axes[0], cause.mean()),
                      position(scatter.axes[2], effect.mean())};
    scatter.counts.fill(Indices(bins * bins, 0));
    const auto bin = [&](Index axis, double value) {
      // A round value is on the edge of a bin, and rounding must not decide its side.
      const double at = position(scatter.axes[axis], value) + 1e-9;
      return static_cast<Index>(std::min(real(bins - 1), std::max(0.0, at)));
    };
    for (Index r = 0; r < columns.rows(); ++r) {
      ++scatter.counts[0][bins * bin(1, effect[r]) + bin(0, cause[r])];
      ++scatter.counts[1][bins * bin(2, adjusted[r]) + bin(0, cause[r])];
    }
  });
  return scatters;
}

}  // namespace fastlingam
