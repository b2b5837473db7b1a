#include "fastlingam/repair/location_scale.hpp"

#include <cmath>

#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {

LocationScale location_scale_of(const double* values, Index rows) {
  constexpr double kClip = 4;
  constexpr double kDeviationsPerDistance = 1.2533;
  constexpr int kMaxRounds = 200;
  const Kernels& kernel = kernels();
  double centre = kernel.clipped_sum(values, rows, -HUGE_VAL, HUGE_VAL) / real(rows);
  double distance = kernel.clipped_distance(values, rows, -HUGE_VAL, HUGE_VAL, centre) / real(rows);
  for (int round = 0; round < kMaxRounds; ++round) {
    const double before = distance;
    const double low = centre - kClip * distance;
    const double high = centre + kClip * distance;
    centre = kernel.clipped_sum(values, rows, low, high) / real(rows);
    distance = kernel.clipped_distance(values, rows, low, high, centre) / real(rows);
    if (distance >= 0.95 * before) break;
  }
  return {centre, kDeviationsPerDistance * distance};
}

LocationScale median_location_scale(const std::vector<double>& increasing) {
  constexpr double kDeviationsPerMedian = 1.4826;
  const double centre = median_of(increasing);
  // A point mass says little of how far the others may lie, so it counts for at most a tenth.
  const Index most = 1 + length(increasing) / 10;
  std::vector<double> counted;
  for (Index k = 0; k < length(increasing); ++k) {
    const bool is_surplus = k >= most && increasing[k - most] == increasing[k];
    if (increasing[k] != centre && !is_surplus) counted.push_back(increasing[k]);
  }
  if (counted.empty()) return {centre, 1};
  const Index last = length(counted) - 1;
  const std::vector<double> distances = sorted_distances(std::move(counted), centre);
  // Errors are a minority, so a fifth of the values cannot be far.
  return {centre,
          std::max(kDeviationsPerMedian * distances[last / 2], distances[4 * last / 5] / 2)};
}

bool is_coarse(const double* values, Index rows) {
  constexpr Index kLookedAt = 100;
  std::vector<double> some(std::min(rows, kLookedAt));
  for (Index k = 0; k < length(some); ++k) some[k] = values[k * rows / length(some)];
  std::sort(some.begin(), some.end());
  return has_few_values(some, std::min(kMaxCoarseValues, length(some) / 2));
}

}  // namespace fastlingam
