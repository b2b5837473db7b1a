// The two sums behind the entropy approximation, for a column and for a pair's residuals.
#pragma once

#include "fastlingam/kernels/simd.hpp"

namespace fastlingam {
namespace {

template <class T>
inline constexpr double kStoredScale = sizeof(T) == sizeof(float) ? kScreenScale : 1.0;

/// Accumulates runs of values. It uses log cosh u = |u| + log(1 + e^(-2|u|)) - log 2.
///
/// Each sum gets a loop of its own over the run: one loop for both would need more registers than
/// AVX2 has.
template <class T>
class EntropyAccumulator {
 public:
  /// Short runs keep the rounding error of a single-precision sum near that of one term.
  static constexpr Index kRunRows = 16 * kWays<T> * kLanes<T>;

  /// `value(r)` is the vector at row r. There are at most kRunRows rows. The arithmetic hides the
  /// wait for what comes next: kRunRows values at each of x and y.
  template <class Values>
  FASTLINGAM_INLINE void add_run(const Values& value, Index begin, Index end, const T* x,
                                 const T* y) {
    // Beyond the cap both exponentials are far below the rounding error.
    constexpr T kCap = sizeof(T) == sizeof(float) ? 8 : 24;
    Vec<T> values[kRunRows / kLanes<T>];
    Vec<T> capped[kRunRows / kLanes<T>];
    Vec<T> sizes[kWays<T>] = {};
    Index count = 0;
    for (Index r = begin; r < end; r += kWays<T> * kLanes<T>, count += kWays<T>) {
      FASTLINGAM_UNROLL
      for (int i = 0; i < kWays<T>; ++i) {
        const Vec<T> u = value(r + i * kLanes<T>);
        sizes[i] += magnitude<T>(u);
        values[count + i] = u;
        capped[count + i] = at_most(magnitude<T>(u), kCap);
      }
    }
    size_ += fold(sizes);
    add_tails(capped, count, x);
    add_gaussians(values, capped, count, y);
  }

  FASTLINGAM_INLINE EntropySums sums(Index rows) const {
    return {total(size_) / kStoredScale<T> + tails_.log(rows), total(gaussian_) / kStoredScale<T>};
  }

 private:
  static FASTLINGAM_INLINE Vec<double> fold(const Vec<T> (&parts)[kWays<T>]) {
    Vec<double> sum = widen(parts[0]);
    FASTLINGAM_UNROLL
    for (int i = 1; i < kWays<T>; ++i) sum += widen(parts[i]);
    return sum;
  }

  static FASTLINGAM_INLINE void prefetch(const T* values) {
    constexpr Index kPerCacheLine = 64 / sizeof(T);
    FASTLINGAM_UNROLL
    for (Index i = 0; i < kWays<T> * kLanes<T>; i += kPerCacheLine) __builtin_prefetch(values + i);
  }

  FASTLINGAM_INLINE void add_tails(const Vec<T>* capped, Index count, const T* next) {
    constexpr auto kDecay = static_cast<T>(-2 / kLog2 / kStoredScale<T>);
    Vec<T> products[kWays<T>];
    Vec<T> decay[kWays<T>];
    FASTLINGAM_UNROLL
    for (int i = 0; i < kWays<T>; ++i) {
      products[i] = splat(T{1});
      decay[i] = splat(kDecay);
    }
    for (Index k = 0; k < count; k += kWays<T>) {
      prefetch(next + k * kLanes<T>);
      Vec<T> powers[kWays<T>];
      exp2_of_products<T, kWays<T>>(capped + k, decay, powers);
      FASTLINGAM_UNROLL
      for (int i = 0; i < kWays<T>; ++i) products[i] += products[i] * powers[i];
    }
    FASTLINGAM_UNROLL
    for (int i = 0; i < kWays<T>; ++i) tails_.product *= products[i];
    tails_.rescale();
  }

  FASTLINGAM_INLINE void add_gaussians(const Vec<T>* values, const Vec<T>* capped, Index count,
                                       const T* next) {
    constexpr auto kWidth = static_cast<T>(sizeof(T) == sizeof(float) ? -1 : -0.5 / kLog2);
    Vec<T> sums[kWays<T>] = {};
    for (Index k = 0; k < count; k += kWays<T>) {
      prefetch(next + k * kLanes<T>);
      Vec<T> scaled[kWays<T>];
      Vec<T> powers[kWays<T>];
      FASTLINGAM_UNROLL
      for (int i = 0; i < kWays<T>; ++i) scaled[i] = capped[k + i] * kWidth;
      exp2_of_products<T, kWays<T>>(capped + k, scaled, powers);
      FASTLINGAM_UNROLL
      for (int i = 0; i < kWays<T>; ++i) sums[i] += values[k + i] * powers[i];
    }
    gaussian_ += fold(sums);
  }

  Vec<double> size_ = {};
  Vec<double> gaussian_ = {};
  LogProduct<T> tails_;
};

template <class T, class Values>
FASTLINGAM_INLINE EntropySums entropy_of(const Values& value, const T* x, const T* y, Index rows) {
  constexpr Index kRunRows = EntropyAccumulator<T>::kRunRows;
  EntropyAccumulator<T> accumulator;
  for (Index begin = 0; begin < rows; begin += kRunRows) {
    const Index end = begin + kRunRows < rows ? begin + kRunRows : rows;
    accumulator.add_run(value, begin, end, x + end, y + end);
  }
  return accumulator.sums(rows);
}

template <class T>
EntropySums entropy(const T* x, Index rows) {
  return entropy_of<T>([x](Index r) { return load(x + r); }, x, x, rows);
}

template <class T>
EntropySums residual_entropy(const T* x, const T* y, double correlation, Index rows) {
  const double gain = 1 / __builtin_sqrt((1 - correlation) * (1 + correlation));
  // A residual is formed as x plus a correction. Rounding the gain itself would scale every row
  // the same way, and that error would not average out.
  const auto stretch = static_cast<T>(gain - 1);
  const auto slope = static_cast<T>(gain * correlation);
  return entropy_of<T>(
      [=](Index r) { return load(x + r) + (stretch * load(x + r) - slope * load(y + r)); }, x, y,
      rows);
}

template <class T>
void pair_entropy(const T* x, const T* y, double correlation, Index rows, EntropySums* out) {
  out[0] = residual_entropy(x, y, correlation, rows);
  out[1] = residual_entropy(y, x, correlation, rows);
}

/// The update waits for memory and the sums for arithmetic, so run by run they hide each other.
inline EntropySums eliminate(double* x, const double* z, double slope, double gain, Index rows,
                             float* screen) {
  constexpr Index kRunRows = EntropyAccumulator<float>::kRunRows;
  EntropyAccumulator<float> accumulator;
  for (Index begin = 0; begin < rows; begin += kRunRows) {
    const Index end = begin + kRunRows < rows ? begin + kRunRows : rows;
    for (Index r = begin; r < end; r += kLanes<double>) {
      const Vec<double> residual = (load(x + r) - slope * load(z + r)) * gain;
      store(x + r, residual);
      store(screen + r, __builtin_convertvector(residual * kScreenScale, HalfFloats));
    }
    const auto* next = reinterpret_cast<const float*>(x + end);
    const auto value = [screen](Index r) {
      __builtin_prefetch(screen + r + kRunRows);
      return load(screen + r);
    };
    accumulator.add_run(value, begin, end, next, next + kRunRows);
  }
  return accumulator.sums(rows);
}

}  // namespace
}  // namespace fastlingam
