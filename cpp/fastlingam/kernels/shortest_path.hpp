// The passes of the assignment solver over a dense row of costs.
#pragma once

#include "fastlingam/kernels/simd.hpp"

namespace fastlingam {
namespace {

FASTLINGAM_INLINE Vec<double> lesser(Vec<double> a, Vec<double> b) { return a < b ? a : b; }

FASTLINGAM_INLINE double least_lane(Vec<double> v) {
  double least = v[0];
  FASTLINGAM_UNROLL
  for (Index k = 1; k < kLanes<double>; ++k) least = v[k] < least ? v[k] : least;
  return least;
}

/// The least of some values, and its first position. `step(j)` gives the vector of them from
/// position j, and may get a position twice; `value(j)` gives one again. There are at least a
/// vector's worth.
template <class Step, class Value>
FASTLINGAM_INLINE Nearest find_least(Index size, const Step& step, const Value& value) {
  constexpr Index kStep = kLanes<double>;
  constexpr Index kBlock = 8 * kStep;
  Nearest best{__builtin_inf(), 0};
  for (Index j = 0; j < size; j += kBlock) {
    Vec<double> nearest[2] = {splat(best.value), splat(best.value)};
    if (j + kBlock <= size) {
      FASTLINGAM_UNROLL
      for (Index k = 0; k < 8; ++k) nearest[k % 2] = lesser(step(j + k * kStep), nearest[k % 2]);
    } else {
      for (Index at = j; at < size; at += kStep) {
        nearest[0] = lesser(step(at < size - kStep ? at : size - kStep), nearest[0]);
      }
    }
    const double least = least_lane(lesser(nearest[0], nearest[1]));
    best.position = least < best.value ? j : best.position;
    best.value = least;
  }
  while (best.position + 1 < size && value(best.position) != best.value) ++best.position;
  return best;
}

inline Nearest relax(const double* cost, const double* price, double offset, double row, Index size,
                     double* distance, double* source) {
  const auto step = [=](Index at) {
    const Vec<double> through_row = load(cost + at) - load(price + at) + offset;
    const Vec<double> known = load(distance + at);
    const Vec<double> shorter = lesser(through_row, known);
    store(source + at, through_row < known ? splat(row) : load(source + at));
    store(distance + at, shorter);
    return shorter;
  };
  return find_least(size, step, [=](Index j) { return distance[j]; });
}

inline Nearest least_difference(const double* cost, const double* price, Index size) {
  return find_least(
      size, [=](Index at) { return load(cost + at) - load(price + at); },
      [=](Index j) { return cost[j] - price[j]; });
}

}  // namespace
}  // namespace fastlingam
