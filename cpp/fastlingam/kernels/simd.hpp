// Vector types and elementary functions, written with the vector extensions of GCC and Clang.
//
// Everything in this folder has internal linkage and uses neither Eigen nor the standard library's
// inline functions: the linker could otherwise hand an AVX-512 copy to a CPU that lacks it.
#pragma once

#include <cstdint>

#include "fastlingam/kernels/kernels.hpp"

#define FASTLINGAM_INLINE inline __attribute__((always_inline))
#define FASTLINGAM_UNROLL _Pragma("GCC unroll 16")

namespace fastlingam {
namespace {

inline constexpr int kVectorBytes = FASTLINGAM_VECTOR_BYTES;
inline constexpr double kLog2 = 0.69314718055994530942;

template <class T>
struct Simd;

template <>
struct Simd<float> {
  using Value = float __attribute__((vector_size(kVectorBytes)));
  using Bits = std::uint32_t __attribute__((vector_size(kVectorBytes)));
  using Signed = std::int32_t __attribute__((vector_size(kVectorBytes)));
  static constexpr int kMantissaBits = 23;
  static constexpr int kExponentBias = 127;
  static constexpr float kRounder = 0x1.8p23F;
  // (2^f - 1) / f on |f| <= 1/2: a minimax fit of value and slope, continuous at the ends.
  static constexpr int kTerms = 5;
  static constexpr float kExp2[kTerms] = {0.693146884F, 0.240222052F, 0.0555088557F, 0.00967361219F,
                                          0.00132217689F};
};

template <>
struct Simd<double> {
  using Value = double __attribute__((vector_size(kVectorBytes)));
  using Bits = std::uint64_t __attribute__((vector_size(kVectorBytes)));
  static constexpr int kMantissaBits = 52;
  static constexpr int kExponentBias = 1023;
  static constexpr double kRounder = 0x1.8p52;
  // The same function, by a Chebyshev fit that is exact to rounding.
  static constexpr int kTerms = 11;
  static constexpr double kExp2[kTerms] = {
      0.6931471805599453,     0.24022650695910097,   0.0555041086648216,    0.009618129107606888,
      0.0013333558146416936,  0.0001540353044173605, 1.525273382983612e-05, 1.321544258792169e-06,
      1.0178062445845774e-07, 7.072585949269223e-09, 4.4549605981865186e-10};
};

template <class T>
using Vec = typename Simd<T>::Value;
template <class T>
using Bits = typename Simd<T>::Bits;
template <class T>
inline constexpr Index kLanes = kVectorBytes / sizeof(T);
/// How many vectors a loop handles at once: up to four, within one unit of padding.
template <class T>
inline constexpr int kWays = kRowPadding / kLanes<T> < 4 ? kRowPadding / kLanes<T> : 4;

using HalfFloats = float __attribute__((vector_size(kVectorBytes / 2)));

template <class To, class From>
FASTLINGAM_INLINE To reinterpret(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  __builtin_memcpy(&to, &from, sizeof(To));
  return to;
}

template <class T>
FASTLINGAM_INLINE Vec<T> load(const T* from) {
  Vec<T> v;
  __builtin_memcpy(&v, from, sizeof(v));
  return v;
}

template <class T, class V>
FASTLINGAM_INLINE void store(T* to, V v) {
  __builtin_memcpy(to, &v, sizeof(v));
}

template <class T>
FASTLINGAM_INLINE Vec<T> splat(T value) {
  return value - Vec<T>{};
}

template <class T>
FASTLINGAM_INLINE Vec<T> magnitude(Vec<T> v) {
  return reinterpret<Vec<T>>(reinterpret<Bits<T>>(v) & (~Bits<T>{} >> 1));
}

/// min(v, cap) for v >= 0. Non-negative floats sort as integers, which spares the multipliers.
FASTLINGAM_INLINE Vec<float> at_most(Vec<float> v, float cap) {
  const auto a = reinterpret<Simd<float>::Signed>(v);
  const auto b = reinterpret<Simd<float>::Signed>(splat(cap));
  return reinterpret<Vec<float>>(a < b ? a : b);
}

FASTLINGAM_INLINE Vec<double> at_most(Vec<double> v, double cap) {
  const Vec<double> bound = splat(cap);
  return v < bound ? v : bound;
}

/// Folds the lanes into a vector of doubles with the same total.
FASTLINGAM_INLINE Vec<double> widen(Vec<float> v) {
  struct Halves {
    HalfFloats low, high;
  };
  const auto halves = reinterpret<Halves>(v);
  return __builtin_convertvector(halves.low + halves.high, Vec<double>);
}

FASTLINGAM_INLINE Vec<double> widen(Vec<double> v) { return v; }

FASTLINGAM_INLINE double total(Vec<double> v) {
  using Two = double __attribute__((vector_size(16)));
  struct Parts {
    Two part[kVectorBytes / 16];
  };
  const auto parts = reinterpret<Parts>(v);
  Two sum = parts.part[0];
  FASTLINGAM_UNROLL
  for (int i = 1; i < kVectorBytes / 16; ++i) sum += parts.part[i];
  return sum[0] + sum[1];
}

/// out[i] = 2^(a[i] b[i]), for products that keep the result normal. The N evaluations advance in
/// step, because one alone would leave the pipelines waiting on its chain of multiplications.
template <class T, int N>
FASTLINGAM_INLINE void exp2_of_products(const Vec<T>* a, const Vec<T>* b, Vec<T>* out) {
  using S = Simd<T>;
  Vec<T> rounded[N];
  Vec<T> fraction[N];
  FASTLINGAM_UNROLL
  for (int i = 0; i < N; ++i) {
    rounded[i] = a[i] * b[i] + S::kRounder;
    fraction[i] = a[i] * b[i] - (rounded[i] - S::kRounder);
    out[i] = splat(S::kExp2[S::kTerms - 1]);
  }
  FASTLINGAM_UNROLL
  for (int k = S::kTerms - 2; k >= 0; --k) {
    FASTLINGAM_UNROLL
    for (int i = 0; i < N; ++i) out[i] = out[i] * fraction[i] + S::kExp2[k];
  }
  FASTLINGAM_UNROLL
  for (int i = 0; i < N; ++i) {
    const Vec<T> mantissa = out[i] * fraction[i] + T{1};
    out[i] = reinterpret<Vec<T>>(reinterpret<Bits<T>>(mantissa) +
                                 (reinterpret<Bits<T>>(rounded[i]) << S::kMantissaBits));
  }
}

/// out[i] = exp(-u[i]^2 / 2), for kWays vectors. Far tails give a tiny value instead of zero.
template <class T>
FASTLINGAM_INLINE void gaussians(const Vec<T>* u, Vec<T>* out) {
  Vec<T> size[kWays<T>];
  Vec<T> scaled[kWays<T>];
  FASTLINGAM_UNROLL
  for (int i = 0; i < kWays<T>; ++i) {
    size[i] = at_most(magnitude<T>(u[i]), T{sizeof(T) == sizeof(float) ? 8 : 14});
    scaled[i] = size[i] * static_cast<T>(-0.5 / kLog2);
  }
  exp2_of_products<T, kWays<T>>(size, scaled, out);
}

/// The logarithm of a long product of positive numbers, at the price of one call to log.
template <class T>
struct LogProduct {
  Vec<T> product = splat(T{1});
  Bits<T> exponents = {};

  /// Moves the exponent out of `product`; call it before the product can overflow.
  FASTLINGAM_INLINE void rescale() {
    const Bits<T> excess =
        (reinterpret<Bits<T>>(product) >> Simd<T>::kMantissaBits) - Simd<T>::kExponentBias;
    exponents += excess;
    product =
        reinterpret<Vec<T>>(reinterpret<Bits<T>>(product) - (excess << Simd<T>::kMantissaBits));
  }

  /// The logarithm of the product divided by 2^halvings.
  FASTLINGAM_INLINE double log(Index halvings) const {
    double mantissa = 1;
    Index exponent = -halvings;
    for (Index i = 0; i < kLanes<T>; ++i) {
      mantissa *= product[i];
      exponent += static_cast<Index>(exponents[i]);
    }
    return __builtin_log(mantissa) + static_cast<double>(exponent) * kLog2;
  }
};

}  // namespace
}  // namespace fastlingam
