#include "fastlingam/stats/noise_density.hpp"

#include <cmath>
#include <stdexcept>

#include "fastlingam/graph/residuals.hpp"
#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

/// More rows would change the quantiles by less than the knots can show.
constexpr Index kMaxRows = 16384;
/// In standard deviations for each unit of the logistic variable. They keep the density finite at
/// tied values, and a new row just beyond the old ones possible.
constexpr double kMinSlope = 0.002;
constexpr double kMinTailSlope = 0.05;

double logistic(double z) { return 1 / (1 + std::exp(-z)); }

/// The knots of the data, with one more at each end for the tails.
Vector levels_for(Index rows) {
  const Index pieces = std::max(Index{2}, static_cast<Index>(1.6 * std::cbrt(real(rows))));
  const double reach = std::log(std::max(real(rows) / 1.5, 2.0));
  const double step = 2 * reach / real(pieces);
  return Vector::LinSpaced(pieces + 3, -reach - step, reach + step);
}

/// What each knot adds to the mean of the noise.
Vector mean_weights(const Vector& levels) {
  const Index count = levels.size();
  const double step = levels[1] - levels[0];
  // The mean of max(z - level, 0), whose second differences are those of the knots' tents.
  const auto excess = [&](Index k) { return std::log1p(std::exp(-levels[k])); };
  Vector weights = Vector::Unit(count, 0);
  for (Index k = 0; k + 1 < count; ++k) {
    const double rise = (k == 0 ? -levels[0] : excess(k)) - (k + 2 == count ? 0 : excess(k + 1));
    weights[k] -= rise / step;
    weights[k + 1] += rise / step;
  }
  return weights;
}

/// `shares` are the chances of the levels.
Vector knots_of(const std::vector<double>& increasing, const Vector& shares, double step) {
  const Index last = shares.size() - 1;
  const double top = real(length(increasing) - 1);
  Vector knots(last + 1);
  for (Index k = 1; k < last; ++k) {
    const double rank = std::clamp(shares[k] * (top + 2) - 1, 0.0, top);
    const auto below = static_cast<Index>(rank);
    const double next = increasing[std::min(below + 1, length(increasing) - 1)];
    knots[k] = increasing[below] + (rank - real(below)) * (next - increasing[below]);
  }
  const Index middle = last / 2;
  const double least = kMinSlope * step;
  for (Index k = middle + 1; k < last; ++k) knots[k] = std::max(knots[k], knots[k - 1] + least);
  for (Index k = middle - 1; k > 0; --k) knots[k] = std::min(knots[k], knots[k + 1] - least);
  // The last piece alone rests on too few rows to give a tail its slope.
  const Index span = std::clamp(static_cast<Index>(2.5 / step), Index{1}, (last - 2) / 2);
  const auto tail = [&](double width) {
    return std::max(width / real(span), kMinTailSlope * step);
  };
  knots[0] = knots[1] - tail(knots[1 + span] - knots[1]);
  knots[last] = knots[last - 1] + tail(knots[last - 1] - knots[last - 1 - span]);
  return knots;
}

void require_valid(const NoiseDensities& densities) {
  if (densities.levels.size() < 2 || densities.knots.rows() != densities.levels.size() ||
      !densities.levels.allFinite() || !(densities.levels[1] > densities.levels[0])) {
    throw std::invalid_argument("the noise densities are damaged");
  }
}

}  // namespace

NoiseDensities fit_noise_densities(const Columns<double>& columns, const SparseGraph& graph,
                                   Context& context) {
  const Index rows = std::min(columns.rows(), kMaxRows);
  NoiseDensities densities{levels_for(rows), Matrix()};
  const Vector& levels = densities.levels;
  const Vector shares = levels.unaryExpr(&logistic);
  const Vector weights = mean_weights(levels);
  densities.knots.resize(levels.size(), graph.variables());
  context.parallel_for(graph.variables(), 1e3 + 15 * real(rows), [&](Index v) {
    Vector noise = residual_column(columns, graph, v);
    noise.array() -= noise.mean();
    const double scale = std::max(noise.stableNorm() / std::sqrt(real(noise.size())), 1e-300);
    // One row from each stretch, at a position that no period of the data can follow.
    Random random(0, 0);
    for (Index r = 0; r < rows; ++r) {
      const Index begin = r * noise.size() / rows;
      const Index width = (r + 1) * noise.size() / rows - begin;
      noise[r] = noise[begin + (width > 1 ? random.below(width) : 0)] / scale;
    }
    const Vector knots = knots_of(sorted_copy(noise.data(), rows), shares, levels[1] - levels[0]);
    densities.knots.col(v) = scale * (knots.array() - weights.dot(knots));
  });
  return densities;
}

Vector log_densities(const NoiseDensities& densities, const Table& noises, Context& context) {
  require_valid(densities);
  const auto& levels = densities.levels;
  const auto& knots = densities.knots;
  if (noises.cols != knots.cols()) throw std::invalid_argument("the noises do not fit");
  const Index pieces = levels.size() - 1;
  const Matrix slopes =
      (levels[1] - levels[0]) / (knots.bottomRows(pieces) - knots.topRows(pieces)).array();
  const Matrix log_slopes = slopes.array().log();
  constexpr Index kBlockRows = 64;
  Vector sums = Vector::Zero(noises.rows);
  const double cost = 50 * real(kBlockRows * noises.cols);
  context.parallel_for((noises.rows + kBlockRows - 1) / kBlockRows, cost, [&](Index block) {
    for (Index v = 0; v < noises.cols; ++v) {
      const double* inner = &knots(1, v);
      for (Index r = block * kBlockRows; r < std::min(noises.rows, (block + 1) * kBlockRows); ++r) {
        const Index k = std::upper_bound(inner, inner + pieces - 1, noises(r, v)) - inner;
        const double z = std::abs(levels[k] + (noises(r, v) - knots(k, v)) * slopes(k, v));
        sums[r] += log_slopes(k, v) - z - 2 * std::log1p(std::exp(-z));
      }
    }
  });
  return sums;
}

Matrix log_tails(const NoiseDensities& densities, const Table& noises, Context& context) {
  require_valid(densities);
  const auto& levels = densities.levels;
  const auto& knots = densities.knots;
  if (noises.cols != knots.cols()) throw std::invalid_argument("the noises do not fit");
  Matrix tails(noises.rows, noises.cols);
  context.parallel_for(noises.cols, 50 * real(noises.rows), [&](Index v) {
    const double* inner = &knots(1, v);
    for (Index r = 0; r < noises.rows; ++r) {
      const Index k = std::upper_bound(inner, inner + levels.size() - 2, noises(r, v)) - inner;
      const double along = (noises(r, v) - knots(k, v)) / (knots(k + 1, v) - knots(k, v));
      const double z = std::abs(levels[k] + along * (levels[1] - levels[0]));
      tails(r, v) = std::log(2.0) - z - std::log1p(std::exp(-z));
    }
  });
  return tails;
}

Matrix draw_noises(const NoiseDensities& densities, Index rows, std::uint64_t seed,
                   Context& context) {
  require_valid(densities);
  const auto& levels = densities.levels;
  const auto& knots = densities.knots;
  Matrix noises(rows, knots.cols());
  context.parallel_for(knots.cols(), 30 * real(rows), [&](Index v) {
    Random random(seed, v);
    for (Index r = 0; r < rows; ++r) {
      const double share = std::max(random.uniform(), 0x1p-54);
      const double at = (std::log(share / (1 - share)) - levels[0]) / (levels[1] - levels[0]);
      const auto k = static_cast<Index>(std::clamp(at, 0.0, real(levels.size() - 2)));
      noises(r, v) = knots(k, v) + (at - real(k)) * (knots(k + 1, v) - knots(k, v));
    }
  });
  return noises;
}

}  // namespace fastlingam
