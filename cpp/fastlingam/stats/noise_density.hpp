// The density of each noise, in a few numbers.
#pragma once

#include <cstdint>

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// Each noise is an increasing, piecewise linear function of a logistic variable. So it has any
/// shape in its bulk, exponential tails, and a mean of zero.
struct NoiseDensities {
  /// The logistic variable's values at the knots: evenly spaced, and symmetric about zero. The
  /// outermost pieces go on without end.
  Vector levels;
  /// Column j holds noise j's values there.
  Matrix knots;
};

/// From the quantiles of the graph's residuals.
NoiseDensities fit_noise_densities(const Columns<double>& columns, const SparseGraph& graph,
                                   Context& context);

/// The log-density of each row of noises.
Vector log_densities(const NoiseDensities& densities, const Table& noises, Context& context);

/// For each noise, the logarithm of the chance of one as far out, on either side.
Matrix log_tails(const NoiseDensities& densities, const Table& noises, Context& context);

Matrix draw_noises(const NoiseDensities& densities, Index rows, std::uint64_t seed,
                   Context& context);

}  // namespace fastlingam
