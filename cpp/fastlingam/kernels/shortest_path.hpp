// The inner step of Dijkstra's search on a dense row of costs.
#pragma once

#include "fastlingam/kernels/simd.hpp"

namespace fastlingam {
namespace {

inline Index relax(const double* cost, const double* price, double offset, double row, Index size,
                   double* distance, double* source) {
  constexpr Index kStep = kLanes<double>;
  constexpr Index kBlock = 16 * kStep;
  double least = __builtin_inf();
  Index best_block = 0;
  Index j = 0;
  for (; j + kBlock <= size; j += kBlock) {
    Vec<double> nearest[2] = {splat(least), splat(least)};
    FASTLINGAM_UNROLL
    for (Index k = 0; k < 16; ++k) {
      const Index at = j + k * kStep;
      const Vec<double> through_row = load(cost + at) - load(price + at) + offset;
      const Vec<double> known = load(distance + at);
      const Vec<double> shorter = through_row < known ? through_row : known;
      store(source + at, through_row < known ? splat(row) : load(source + at));
      store(distance + at, shorter);
      nearest[k % 2] = shorter < nearest[k % 2] ? shorter : nearest[k % 2];
    }
    const Vec<double> both = nearest[0] < nearest[1] ? nearest[0] : nearest[1];
    for (Index k = 0; k < kStep; ++k) {
      if (both[k] < least) {
        least = both[k];
        best_block = j;
      }
    }
  }
  for (; j < size; ++j) {
    const double through_row = cost[j] - price[j] + offset;
    if (through_row < distance[j]) {
      distance[j] = through_row;
      source[j] = row;
    }
    if (distance[j] < least) {
      least = distance[j];
      best_block = j;
    }
  }
  while (distance[best_block] != least) ++best_block;
  return best_block;
}

}  // namespace
}  // namespace fastlingam
