#include "fastlingam/score/penalty.hpp"

#include <algorithm>
#include <cmath>

namespace fastlingam {
namespace {

/// The cube root of a chi-square variable is nearly Gaussian (Wilson and Hilferty 1931).
double equally_rare(double gain, double from_degrees, double to_degrees) {
  if (from_degrees == to_degrees) return gain;
  const double from = 2 / (9 * from_degrees);
  const double to = 2 / (9 * to_degrees);
  const double z = (std::cbrt(2 * gain / from_degrees) - 1 + from) / std::sqrt(from);
  return to_degrees / 2 * std::pow(std::max(0.0, 1 - to + z * std::sqrt(to)), 3);
}

}  // namespace

double joint_gain(double gain, Index groups) { return equally_rare(gain, 1, real(groups)); }

double single_gain(double gain, Index groups) { return equally_rare(gain, real(groups), 1); }

double initial_penalty(Index possible_edges) { return std::log(real(possible_edges) + 10) - 0.5; }

double adapted_penalty(const std::vector<double>& squared_scores, Index possible_edges,
                       Index rows) {
  // With many rows, any slight misfit shows as a crowd of tiny edges, which must not lower the
  // penalty. So a partial correlation under 0.04 has to pay twice BIC's.
  const double least = std::min(std::log(real(rows)), real(rows) * square(0.04) / 2);
  // The density of real edges near the threshold is judged from a window of scores just above it,
  // less the accidents expected there and one more. The constants were tuned on simulations.
  const double possible = real(possible_edges);
  double nulls = 1 + possible;
  for (const double score : squared_scores) nulls -= score < 9 ? 0 : 1;
  const double low = std::sqrt(2 * std::log(possible + 10)) - 0.3;
  const double high = low + 2.5;
  double count = -nulls * std::erfc(low / std::sqrt(2.0));
  for (const double score : squared_scores)
    count += score > square(low) && score < square(high) ? 1 : 0;
  const double density = std::max(count - 1.0, 0.05) / (high - low);
  // Where the accidents' density, 2 nulls phi(z), is two thirds of it: searching orders finds more
  // accidents than a fixed order has.
  return std::max({2.0, least, std::log(1.5 * nulls * std::sqrt(2 / 3.141592653589793) / density)});
}

}  // namespace fastlingam
