// The passes of the noise model: over a residual's rows, and over the bins of its histogram.
#pragma once

#include "fastlingam/kernels/simd.hpp"

namespace fastlingam {
namespace {

/// The sum of term(x) over any number of values.
template <class Term>
FASTLINGAM_INLINE double sum_over(const double* x, Index size, const Term& term) {
  constexpr Index kStep = kLanes<double>;
  Vec<double> sums[4] = {};
  Index i = 0;
  for (; i + 4 * kStep <= size; i += 4 * kStep) {
    FASTLINGAM_UNROLL
    for (int k = 0; k < 4; ++k) sums[k] += term(load(x + i + k * kStep));
  }
  for (; i + kStep <= size; i += kStep) sums[0] += term(load(x + i));
  double sum = total((sums[0] + sums[1]) + (sums[2] + sums[3]));
  for (; i < size; ++i) sum += term(splat(x[i]))[0];
  return sum;
}

FASTLINGAM_INLINE Vec<double> at_least(Vec<double> v, double floor) {
  const Vec<double> bound = splat(floor);
  return v > bound ? v : bound;
}

inline double total_magnitude(const double* x, Index size) {
  return sum_over(x, size, [](Vec<double> v) { return magnitude<double>(v); });
}

inline double clipped_sum(const double* x, Index size, double low, double high) {
  return sum_over(x, size, [=](Vec<double> v) { return at_most(at_least(v, low), high); });
}

inline double clipped_distance(const double* x, Index size, double low, double high,
                               double centre) {
  return sum_over(x, size, [=](Vec<double> v) {
    return magnitude<double>(at_most(at_least(v, low), high) - centre);
  });
}

inline void warped_histogram(const double* x, Index size, const Warp& warp, double* counts) {
  // Adding 2^12 leaves a position's bin and 40 bits of its fraction in the mantissa. One integer
  // then sums a bin's fractions below bit 51, and counts its values above.
  constexpr int kFractionBits = 40;
  constexpr int kCountShift = 51;
  constexpr Index kMaxPerTally = 2048;
  constexpr Index kBlock = 128;
  constexpr std::uint64_t kOne = 1;
  const double shift = 0x1p12 + static_cast<double>(kNoiseBins + 1) / 2;
  const auto [centre, width, growth] = warp;
  for (Index begin = 0; begin < size; begin += kMaxPerTally) {
    const Index end = size - begin < kMaxPerTally ? size : begin + kMaxPerTally;
    std::uint64_t tally[kNoiseBins + 1] = {};
    for (Index block = begin; block < end; block += kBlock) {
      const Index count = end - block < kBlock ? end - block : kBlock;
      std::uint64_t bins[kBlock];
      std::uint64_t shares[kBlock];
      for (Index i = 0; i < count; i += kLanes<double>) {
        const Vec<double> u = load(x + block + i) - centre;
        const auto bits =
            reinterpret<Bits<double>>(u / (width + magnitude<double>(u) * growth) + shift);
        store(bins + i, (bits >> kFractionBits) & 0xfff);
        store(shares + i, (bits & ((kOne << kFractionBits) - 1)) | kOne << kCountShift);
      }
      FASTLINGAM_UNROLL
      for (Index i = 0; i < count; ++i) tally[bins[i]] += shares[i];
    }
    double carried = 0;
    for (Index bin = 0; bin <= kNoiseBins; ++bin) {
      const auto fractions = static_cast<std::int64_t>(tally[bin] & ((kOne << kCountShift) - 1));
      const auto values = static_cast<std::int64_t>(tally[bin] >> kCountShift);
      const double above = static_cast<double>(fractions) * 0x1p-40;
      counts[bin] += static_cast<double>(values) - above + carried;
      carried = above;
    }
    counts[kNoiseBins + 1] += carried;
  }
}

/// For positive normal numbers, by the series of artanh.
FASTLINGAM_INLINE Vec<double> logarithm(Vec<double> v) {
  constexpr std::uint64_t kRootHalf = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t kBias = std::uint64_t{1023} << 52;
  const auto bits = reinterpret<Bits<double>>(v);
  const Bits<double> exponent = (bits + (kBias - kRootHalf)) >> 52;
  const auto mantissa = reinterpret<Vec<double>>(bits - (exponent << 52) + kBias);
  const Vec<double> s = (mantissa - 1) / (mantissa + 1);
  Vec<double> series = splat(2.0 / 17);
  FASTLINGAM_UNROLL
  for (int odd = 15; odd > 0; odd -= 2) series = series * (s * s) + 2.0 / odd;
  const auto power = reinterpret<Vec<double>>(exponent | reinterpret<Bits<double>>(splat(0x1p52)));
  return s * series + (power - (0x1p52 + 1023)) * kLog2;
}

inline double sum_of_logs(const double* weights, const double* x, Index size, double floor) {
  Vec<double> sum = {};
  for (Index i = 0; i < size; i += kLanes<double>) {
    sum += load(weights + i) * logarithm(at_least(load(x + i), floor));
  }
  return total(sum);
}

inline double log_sum_exp(const double* x, Index size) {
  Vec<double> largest = load(x);
  for (Index i = 0; i < size; i += kLanes<double>) {
    const Vec<double> v = load(x + i);
    largest = v > largest ? v : largest;
  }
  double best = largest[0];
  for (Index i = 1; i < kLanes<double>; ++i) best = largest[i] > best ? largest[i] : best;
  const double sum = sum_over(x, size, [=](Vec<double> v) {
    const Vec<double> below = at_least(v - best, -50);
    const Vec<double> scale = splat(1 / kLog2);
    Vec<double> power;
    exp2_of_products<double, 1>(&below, &scale, &power);
    return power;
  });
  return best + __builtin_log(sum);
}

}  // namespace
}  // namespace fastlingam
