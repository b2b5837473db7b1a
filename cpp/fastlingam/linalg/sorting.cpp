#include "fastlingam/linalg/sorting.hpp"

#include <numeric>
#include <utility>

namespace fastlingam {
namespace {

/// Sorts item(0), item(1) and so on, which compare as the values do.
template <class MakeItem>
auto bucket_sorted(const double* values, Index count, const MakeItem& item) {
  // Buckets of equal width cover the bulk of a standardised variable; the outer two take the rest.
  constexpr double kReach = 4;
  constexpr Index kMaxForInsertion = 24;
  const Index buckets = std::min(2 * count + 1, Index{1} << 15);
  const auto bucket_of = [&](double value) {
    const double position = (value + kReach) * (real(buckets) / (2 * kReach));
    return static_cast<Index>(std::min(real(buckets - 1), std::max(0.0, position)));
  };
  Indices next(buckets + 1, 0);
  for (Index i = 0; i < count; ++i) ++next[bucket_of(values[i]) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<decltype(item(0))> sorted(count);
  for (Index i = 0; i < count; ++i) sorted[next[bucket_of(values[i])]++] = item(i);

  for (Index bucket = 0, begin = 0; bucket < buckets; begin = next[bucket++]) {
    if (next[bucket] - begin > kMaxForInsertion) {
      std::sort(sorted.begin() + begin, sorted.begin() + next[bucket]);
    }
  }
  for (Index i = 1; i < count; ++i) {
    for (Index k = i; k > 0 && sorted[k] < sorted[k - 1]; --k) std::swap(sorted[k], sorted[k - 1]);
  }
  return sorted;
}

}  // namespace

std::vector<double> sorted_copy(const double* values, Index count) {
  return bucket_sorted(values, count, [&](Index i) { return values[i]; });
}

Indices sorting_order(const double* values, Index count) {
  Indices order;
  order.reserve(count);
  for (const auto& item :
       bucket_sorted(values, count, [&](Index i) { return std::pair(values[i], i); })) {
    order.push_back(item.second);
  }
  return order;
}

std::vector<double> sorted_distances(std::vector<double> increasing, double centre) {
  const auto middle = std::lower_bound(increasing.begin(), increasing.end(), centre);
  for (double& value : increasing) value = std::abs(value - centre);
  std::reverse(increasing.begin(), middle);
  std::inplace_merge(increasing.begin(), middle, increasing.end());
  return increasing;
}

bool has_spike(const std::vector<double>& increasing, Index span, double width) {
  for (Index r = span; r < length(increasing); ++r) {
    if (increasing[r] - increasing[r - span] < width) return true;
  }
  return false;
}

bool has_few_values(const std::vector<double>& increasing, Index most) {
  Index values = 0;
  Index longest = 0;
  for (Index begin = 0, end = 0; begin < length(increasing); begin = end, ++values) {
    while (end < length(increasing) && increasing[end] == increasing[begin]) ++end;
    longest = std::max(longest, end - begin);
  }
  return values <= most || 2 * longest > length(increasing);
}

void centred_ranks(const double* values, Index count, float* ranks) {
  const auto sorted =
      bucket_sorted(values, count, [&](Index i) { return std::pair(values[i], i); });
  for (Index begin = 0, end = 0; begin < count; begin = end) {
    for (++end; end < count && sorted[end].first == sorted[begin].first;) ++end;
    const auto rank = static_cast<float>(real(begin + end) / real(count) - 1);
    for (Index k = begin; k < end; ++k) ranks[sorted[k].second] = rank;
  }
}

}  // namespace fastlingam
