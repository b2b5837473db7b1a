// The change in the two entropy sums under a small change of a column, by Taylor's formula.
#pragma once

#include "fastlingam/kernels/simd.hpp"

namespace fastlingam {
namespace {

/// The derivatives at one vector of values, each over its factorial, from the first to the third.
struct Derivatives {
  Vec<float> log_cosh[3];
  Vec<float> gaussian[3];
};

/// Fills `out` for kWays vectors of a single-precision column.
FASTLINGAM_INLINE void differentiate(const float* x, Derivatives* out) {
  constexpr int kCount = kWays<float>;
  constexpr Bits<float> kSignBit = ~(~Bits<float>{} >> 1);
  Vec<float> size[kCount];
  Vec<float> rate[kCount];
  Vec<float> decay[kCount];
  Vec<float> bell[kCount];
  FASTLINGAM_UNROLL
  for (int i = 0; i < kCount; ++i) {
    size[i] = at_most(magnitude<float>(load(x + i * kLanes<float>)), 8.0F);
    rate[i] = splat(static_cast<float>(-2 / kLog2 / kScreenScale));
  }
  exp2_of_products<float, kCount>(size, rate, decay);
  FASTLINGAM_UNROLL
  for (int i = 0; i < kCount; ++i) rate[i] = -size[i];
  exp2_of_products<float, kCount>(size, rate, bell);
  FASTLINGAM_UNROLL
  for (int i = 0; i < kCount; ++i) {
    const auto with_sign = [&](Vec<float> positive) {
      const auto sign = reinterpret<Bits<float>>(load(x + i * kLanes<float>)) & kSignBit;
      return reinterpret<Vec<float>>(reinterpret<Bits<float>>(positive) | sign);
    };
    const Vec<float> tanh = with_sign((1.0F - decay[i]) / (1.0F + decay[i]));
    const Vec<float> curvature = 0.5F - 0.5F * tanh * tanh;
    const Vec<float> u = with_sign(size[i]) * static_cast<float>(1 / kScreenScale);
    const Vec<float> square = u * u;
    out[i] = {{tanh, curvature, curvature * tanh * (-2.0F / 3)},
              {bell[i] - square * bell[i], (0.5F * square - 1.5F) * u * bell[i],
               ((square * (-1.0F / 6) + 1.0F) * square - 0.5F) * bell[i]}};
  }
}

/// Adds one run of rows to N expansions at once, which then share the loads of the derivatives.
/// The arithmetic hides the wait for the regressors of `next`.
template <int N>
FASTLINGAM_INLINE void add_run(const float* x, const Derivatives* derivatives, Index begin,
                               Index end, Expansion* expansions, const Expansion* next) {
  const float* regressor[N];
  const float* upcoming[N];
  Vec<float> stretch[N];
  Vec<float> slope[N];
  Vec<float> log_cosh[N] = {};
  Vec<float> gaussian[N] = {};
  FASTLINGAM_UNROLL
  for (int k = 0; k < N; ++k) {
    regressor[k] = expansions[k].regressor;
    upcoming[k] = next[k].regressor;
    stretch[k] = splat(static_cast<float>(expansions[k].stretch / kScreenScale));
    slope[k] = splat(static_cast<float>(expansions[k].slope / kScreenScale));
  }
  for (Index r = begin; r < end; r += kLanes<float>, ++derivatives) {
    Vec<float> step[N];
    FASTLINGAM_UNROLL
    for (int k = 0; k < N; ++k) {
      __builtin_prefetch(upcoming[k] + r);
      step[k] = stretch[k] * load(x + r) - slope[k] * load(regressor[k] + r);
    }
    const auto add = [&](const Vec<float>(&terms)[3], Vec<float>* sums) {
      FASTLINGAM_UNROLL
      for (int k = 0; k < N; ++k) {
        sums[k] += ((terms[2] * step[k] + terms[1]) * step[k] + terms[0]) * step[k];
      }
    };
    add(derivatives->log_cosh, log_cosh);
    add(derivatives->gaussian, gaussian);
  }
  FASTLINGAM_UNROLL
  for (int k = 0; k < N; ++k) {
    expansions[k].change.log_cosh += total(widen(log_cosh[k]));
    expansions[k].change.gaussian += total(widen(gaussian[k]));
  }
}

inline void expand(const float* x, Index begin, Index end, Expansion* expansions, Index count) {
  // The derivatives of a run fill half of the first-level cache, or less.
  constexpr Index kRunRows = kLanes<float> < 8 ? 256 : 512;
  Derivatives derivatives[kRunRows / kLanes<float>];
  for (; begin < end; begin += kRunRows) {
    const Index stop = begin + kRunRows < end ? begin + kRunRows : end;
    for (Index r = begin; r < stop; r += kWays<float> * kLanes<float>) {
      FASTLINGAM_UNROLL
      for (Index i = 0; i < kWays<float> * kLanes<float>; i += 16) {
        __builtin_prefetch(expansions[0].regressor + r + i);
        __builtin_prefetch(expansions[count > 1 ? 1 : 0].regressor + r + i);
      }
      differentiate(x + r, derivatives + (r - begin) / kLanes<float>);
    }
    for (Index k = 0; k + 1 < count; k += 2) {
      const Index next = k + 2 < count - 2 ? k + 2 : count - 2;
      add_run<2>(x, derivatives, begin, stop, expansions + k, expansions + next);
    }
    Expansion* last = expansions + count - 1;
    if (count % 2 == 1) add_run<1>(x, derivatives, begin, stop, last, last);
  }
}

inline double fourth_powers(const float* x, Index rows) {
  constexpr Index kRunRows = 1024;
  Vec<double> sum = {};
  for (Index begin = 0; begin < rows; begin += kRunRows) {
    Vec<float> parts[kWays<float>] = {};
    for (Index r = begin; r < rows && r < begin + kRunRows; r += kWays<float> * kLanes<float>) {
      FASTLINGAM_UNROLL
      for (int i = 0; i < kWays<float>; ++i) {
        const Vec<float> square = load(x + r + i * kLanes<float>) * load(x + r + i * kLanes<float>);
        parts[i] += square * square;
      }
    }
    FASTLINGAM_UNROLL
    for (const Vec<float> part : parts) sum += widen(part);
  }
  return total(sum) / (kScreenScale * kScreenScale * kScreenScale * kScreenScale);
}

}  // namespace
}  // namespace fastlingam
