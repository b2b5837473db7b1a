// FastICA's non-linearities (Hyvärinen 1999), applied in place.
#pragma once

#include "fastlingam/kernels/simd.hpp"

namespace fastlingam {
namespace {

/// `step(u, change)` replaces N vectors by g(u) and adds g'(u) - g'(0), which padding leaves at 0.
template <class T, class Step>
FASTLINGAM_INLINE double apply_contrast(T* y, Index rows, const Step& step) {
  Vec<T> change = {};
  for (Index r = 0; r < rows; r += kWays<T> * kLanes<T>) {
    Vec<T> u[kWays<T>];
    FASTLINGAM_UNROLL
    for (int i = 0; i < kWays<T>; ++i) u[i] = load(y + r + i * kLanes<T>);
    step(u, change);
    FASTLINGAM_UNROLL
    for (int i = 0; i < kWays<T>; ++i) store(y + r + i * kLanes<T>, u[i]);
  }
  return total(widen(change));
}

template <class T>
double tanh_contrast(T* y, Index rows, T alpha) {
  return apply_contrast(y, rows, [alpha](Vec<T>* u, Vec<T>& change) {
    Vec<T> size[kWays<T>];
    Vec<T> decay[kWays<T>];
    Vec<T> power[kWays<T>];
    FASTLINGAM_UNROLL
    for (int i = 0; i < kWays<T>; ++i) {
      size[i] = at_most(magnitude<T>(u[i]), T{20});
      decay[i] = splat(static_cast<T>(-2 / kLog2) * alpha);
    }
    exp2_of_products<T, kWays<T>>(size, decay, power);
    FASTLINGAM_UNROLL
    for (int i = 0; i < kWays<T>; ++i) {
      const Vec<T> g = (T{1} - power[i]) / (T{1} + power[i]);
      change -= alpha * g * g;
      u[i] = u[i] < T{0} ? -g : g;
    }
  });
}

template <class T>
double gaussian_contrast(T* y, Index rows) {
  return apply_contrast(y, rows, [](Vec<T>* u, Vec<T>& change) {
    Vec<T> bell[kWays<T>];
    gaussians<T>(u, bell);
    FASTLINGAM_UNROLL
    for (int i = 0; i < kWays<T>; ++i) {
      const Vec<T> g = u[i] * bell[i];
      change += (bell[i] - T{1}) - u[i] * g;
      u[i] = g;
    }
  });
}

template <class T>
double cube_contrast(T* y, Index rows) {
  return apply_contrast(y, rows, [](Vec<T>* u, Vec<T>& change) {
    FASTLINGAM_UNROLL
    for (int i = 0; i < kWays<T>; ++i) {
      change += T{3} * u[i] * u[i];
      u[i] *= u[i] * u[i];
    }
  });
}

template <class T>
double contrast(Contrast kind, double alpha, T* y, Index rows) {
  if (kind == Contrast::kLogCosh) return tanh_contrast(y, rows, static_cast<T>(alpha));
  return kind == Contrast::kExp ? gaussian_contrast(y, rows) : cube_contrast(y, rows);
}

}  // namespace
}  // namespace fastlingam
