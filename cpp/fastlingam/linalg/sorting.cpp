#include "fastlingam/linalg/sorting.hpp"

#include <numeric>

namespace fastlingam {

std::vector<double> sorted_copy(const double* values, Index count) {
  // Buckets of equal width cover the bulk of a standardised variable; the outer two take the rest.
  constexpr double kReach = 4;
  constexpr Index kMostForInsertion = 24;
  const Index buckets = std::min(2 * count + 1, Index{1} << 15);
  const auto bucket_of = [&](double value) {
    const double position = (value + kReach) * (real(buckets) / (2 * kReach));
    return static_cast<Index>(std::min(real(buckets - 1), std::max(0.0, position)));
  };
  Indices next(buckets + 1, 0);
  for (Index i = 0; i < count; ++i) ++next[bucket_of(values[i]) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<double> sorted(count);
  for (Index i = 0; i < count; ++i) sorted[next[bucket_of(values[i])]++] = values[i];

  for (Index bucket = 0, begin = 0; bucket < buckets; begin = next[bucket++]) {
    if (next[bucket] - begin > kMostForInsertion) {
      std::sort(sorted.begin() + begin, sorted.begin() + next[bucket]);
    }
  }
  for (Index i = 1; i < count; ++i) {
    for (Index k = i; k > 0 && sorted[k] < sorted[k - 1]; --k) std::swap(sorted[k], sorted[k - 1]);
  }
  return sorted;
}

}  // namespace fastlingam
