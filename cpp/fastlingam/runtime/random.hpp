#pragma once

#include <cmath>
#include <cstdint>

#include "fastlingam/kernels/kernels.hpp"

namespace fastlingam {

/// SplitMix64 (Steele, Lea and Flood 2014). Each task takes its own stream of a seed, so results do
/// not depend on threads; the standard library's distributions would vary between platforms.
class Random {
 public:
  Random(std::uint64_t seed, std::uint64_t stream) : state_(mix(mix(seed) + stream)) {}

  std::uint64_t bits() { return mix(state_ += 0x9e3779b97f4a7c15ULL); }

  /// Uniform on [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }

  /// Uniform on 0, ..., limit - 1.
  Index below(Index limit) { return static_cast<Index>(uniform() * static_cast<double>(limit)); }

  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(6.283185307179586 * uniform());
  }

 private:
  static std::uint64_t mix(std::uint64_t z) {
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
    return z ^ (z >> 31);
  }

  std::uint64_t state_;
};

}  // namespace fastlingam
