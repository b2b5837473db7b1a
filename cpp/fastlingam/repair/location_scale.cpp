#include "fastlingam/repair/location_scale.hpp"

#include <cmath>
#include <functional>

#include "fastlingam/linalg/sorting.hpp"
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

bool is_coarse(const double* values, Index rows) {
  constexpr Index kLookedAt = 100;
  constexpr Index kMaxValues = 10;
  std::vector<double> some(std::min(rows, kLookedAt));
  for (Index k = 0; k < length(some); ++k) some[k] = values[k * rows / length(some)];
  std::sort(some.begin(), some.end());
  return has_few_values(some, std::min(kMaxValues, length(some) / 2));
}

bool have_wild_tails(const Columns<double>& columns, Context& context) {
  // Cauchy's ratios are 6.3 and 3.4, and those of Student's law with two degrees 3.6 and 1.9.
  constexpr double kMinInnerRatio = 4.7;
  constexpr double kMinOuterRatio = 2.2;
  constexpr Index kMinRowsForOuter = 200;
  const Index rows = columns.rows();
  std::atomic<Index> wild{0};
  context.parallel_for(columns.cols(), 20 * real(rows), [&](Index j) {
    Vector values = columns.vector(j);
    const auto quantile = [&](double share) {
      const auto position = values.begin() + static_cast<Index>(share * real(rows));
      std::nth_element(values.begin(), position, values.end());
      return *position;
    };
    const double median = quantile(0.5);
    values = (values.array() - median).abs();
    const double middle = quantile(0.5);
    const double tail = quantile(0.9);
    wild += middle > 0 && tail > kMinInnerRatio * middle &&
            (rows < kMinRowsForOuter || quantile(0.97) > kMinOuterRatio * tail);
  });
  return 2 * wild > columns.cols();
}

// In a Pareto tail, k times the log of the ratio of the kth largest value to the next is
// exponential, with one mean for all k (Rényi 1953). Lighter tails only make gaps rarer.
double gross_distance(const double* values, Index rows, LocationScale typical, Index columns) {
  constexpr double kLevel = 0.01;
  constexpr double kMinSpreads = 8;
  const Index most = std::max(Index{1}, rows / 20);
  const Index compared = std::clamp(rows / 10, Index{5}, Index{200});
  Vector distances = (Eigen::Map<const Vector>(values, rows).array() - typical.centre).abs();
  const double squares = distances.squaredNorm();
  if (rows <= most + compared + 1 || squares < 2 * real(rows) * square(typical.spread))
    return HUGE_VAL;
  std::partial_sort(distances.begin(), distances.begin() + most + compared + 1, distances.end(),
                    std::greater<>());
  const auto gap = [&](Index k) { return real(k) * std::log(distances[k - 1] / distances[k]); };
  for (Index k = most; k >= 1; --k) {
    if (distances[k - 1] < kMinSpreads * typical.spread) continue;
    double others = 0;
    for (Index next = k + 1; next <= k + compared; ++next) others += gap(next);
    const double p_value = std::pow(1 + gap(k) / others, -real(compared));
    if (p_value * real(columns * k * (k + 1)) < kLevel &&
        2 * distances.head(k).squaredNorm() > squares) {
      return std::sqrt(distances[k - 1] * distances[k]);
    }
  }
  return HUGE_VAL;
}

}  // namespace fastlingam
