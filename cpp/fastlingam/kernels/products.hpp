// Products of tall matrices, tiled so that their accumulators stay in registers.
#pragma once

#include "fastlingam/kernels/simd.hpp"

namespace fastlingam {
namespace {

template <class T, int A, int B>
FASTLINGAM_INLINE void cross_tile(const T* a, Index a_stride, const T* b, Index b_stride,
                                  Index rows, double* out, Index out_stride) {
  Vec<T> sums[A][B] = {};
  for (Index r = 0; r < rows; r += kLanes<T>) {
    Vec<T> right[B];
    FASTLINGAM_UNROLL
    for (int j = 0; j < B; ++j) right[j] = load(b + j * b_stride + r);
    FASTLINGAM_UNROLL
    for (int i = 0; i < A; ++i) {
      const Vec<T> left = load(a + i * a_stride + r);
      FASTLINGAM_UNROLL
      for (int j = 0; j < B; ++j) sums[i][j] += left * right[j];
    }
  }
  FASTLINGAM_UNROLL
  for (int j = 0; j < B; ++j) {
    FASTLINGAM_UNROLL
    for (int i = 0; i < A; ++i) out[i + j * out_stride] += total(widen(sums[i][j]));
  }
}

template <class T, int B>
void cross_strip(Panel<const T> a, const T* b, Index b_stride, Index rows, double* out,
                 Index out_stride) {
  Index i = 0;
  for (; i + 4 <= a.cols; i += 4) {
    cross_tile<T, 4, B>(a.data + i * a.stride, a.stride, b, b_stride, rows, out + i, out_stride);
  }
  for (; i < a.cols; ++i) {
    cross_tile<T, 1, B>(a.data + i * a.stride, a.stride, b, b_stride, rows, out + i, out_stride);
  }
}

template <class T>
void cross(Panel<const T> a, Panel<const T> b, Index rows, bool upper, double* out,
           Index out_stride) {
  constexpr Index kBlockRows =
      4096 / sizeof(T);  // a strip of such columns stays in the first cache
  // AVX-512 has registers for a wider strip, which halves the loads from the second cache.
  constexpr int kWide = kLanes<double> == 8 ? 6 : 3;
  for (Index r = 0; r < rows; r += kBlockRows) {
    const Index count = rows - r < kBlockRows ? rows - r : kBlockRows;
    for (Index j = 0; j < b.cols;) {
      const Index width = b.cols - j >= kWide ? kWide : b.cols - j >= 3 ? 3 : 1;
      const Index whole_tiles = (j + width + 3) / 4 * 4;
      const Index height = upper && whole_tiles < a.cols ? whole_tiles : a.cols;
      const auto strip = width == 1   ? cross_strip<T, 1>
                         : width == 3 ? cross_strip<T, 3>
                                      : cross_strip<T, kWide>;
      strip({a.data + r, a.stride, height}, b.data + j * b.stride + r, b.stride, count,
            out + j * out_stride, out_stride);
      j += width;
    }
  }
}

template <class T, int B>
FASTLINGAM_INLINE void combine_tile(const T* x, Index x_stride, Index depth, const T* w,
                                    Index w_stride, T* out, Index out_stride) {
  Vec<T> top[B] = {};
  Vec<T> bottom[B] = {};
  for (Index i = 0; i < depth; ++i) {
    const Vec<T> upper = load(x + i * x_stride);
    const Vec<T> lower = load(x + i * x_stride + kLanes<T>);
    FASTLINGAM_UNROLL
    for (int j = 0; j < B; ++j) {
      top[j] += upper * w[i + j * w_stride];
      bottom[j] += lower * w[i + j * w_stride];
    }
  }
  FASTLINGAM_UNROLL
  for (int j = 0; j < B; ++j) {
    store(out + j * out_stride, top[j]);
    store(out + j * out_stride + kLanes<T>, bottom[j]);
  }
}

template <class T>
void combine(Panel<const T> x, const T* w, Index w_stride, Index rows, Panel<T> out) {
  for (Index r = 0; r < rows; r += 2 * kLanes<T>) {
    for (Index j = 0; j < out.cols;) {
      const T* weights = w + j * w_stride;
      T* target = out.data + j * out.stride + r;
      if (out.cols - j >= 6) {
        combine_tile<T, 6>(x.data + r, x.stride, x.cols, weights, w_stride, target, out.stride);
        j += 6;
      } else if (out.cols - j >= 4) {
        combine_tile<T, 4>(x.data + r, x.stride, x.cols, weights, w_stride, target, out.stride);
        j += 4;
      } else {
        combine_tile<T, 1>(x.data + r, x.stride, x.cols, weights, w_stride, target, out.stride);
        j += 1;
      }
    }
  }
}

inline double dot(const double* x, const double* y, Index size) {
  constexpr Index kStep = kLanes<double>;
  Vec<double> sums[4] = {};
  Index i = 0;
  for (; i + 4 * kStep <= size; i += 4 * kStep) {
    FASTLINGAM_UNROLL
    for (int k = 0; k < 4; ++k) sums[k] += load(x + i + k * kStep) * load(y + i + k * kStep);
  }
  for (; i + kStep <= size; i += kStep) sums[0] += load(x + i) * load(y + i);
  double sum = total((sums[0] + sums[1]) + (sums[2] + sums[3]));
  for (; i < size; ++i) sum += x[i] * y[i];
  return sum;
}

inline void axpy(double a, const double* x, double* y, Index size) {
  Index i = 0;
  for (; i + kLanes<double> <= size; i += kLanes<double>) {
    store(y + i, load(y + i) + a * load(x + i));
  }
  for (; i < size; ++i) y[i] += a * x[i];
}

inline void project_out(double* direction, double scale, double sign, double along, Index size,
                        double* variances, double* covariances) {
  for (Index i = 0; i < size; i += kLanes<double>) {
    const Vec<double> unit = load(direction + i) * scale;
    store(direction + i, unit);
    store(variances + i, load(variances + i) - sign * unit * unit);
    store(covariances + i, load(covariances + i) - (sign * along) * unit);
  }
}

inline double scaled_ratios(const double* covariances, const double* variances,
                            const double* scales, double least_variance, Index size, double* out) {
  Vec<double> largest = {};
  for (Index i = 0; i < size; i += kLanes<double>) {
    const Vec<double> covariance = load(covariances + i);
    const Vec<double> variance = load(variances + i);
    const Vec<double> ratio = covariance * covariance * load(scales + i) / variance;
    const Vec<double> kept = variance > least_variance ? ratio : Vec<double>{};
    store(out + i, kept);
    largest = kept > largest ? kept : largest;
  }
  double most = 0;
  for (Index i = 0; i < kLanes<double>; ++i) most = largest[i] > most ? largest[i] : most;
  return most;
}

template <int N>
FASTLINGAM_INLINE void subtract_tiles(const double* start, const double* const* columns,
                                      const double* weights, Index count, Index& row, Index size,
                                      double* out) {
  for (; row + N * kLanes<double> <= size; row += N * kLanes<double>) {
    Vec<double> left[N];
    FASTLINGAM_UNROLL
    for (int i = 0; i < N; ++i) left[i] = load(start + row + i * kLanes<double>);
    for (Index k = 0; k < count; ++k) {
      FASTLINGAM_UNROLL
      for (int i = 0; i < N; ++i)
        left[i] -= weights[k] * load(columns[k] + row + i * kLanes<double>);
    }
    FASTLINGAM_UNROLL
    for (int i = 0; i < N; ++i) store(out + row + i * kLanes<double>, left[i]);
  }
}

inline void subtract_sum(const double* start, const double* const* columns, const double* weights,
                         Index count, Index size, double* out) {
  Index row = 0;
  subtract_tiles<8>(start, columns, weights, count, row, size, out);
  subtract_tiles<4>(start, columns, weights, count, row, size, out);
  subtract_tiles<2>(start, columns, weights, count, row, size, out);
  subtract_tiles<1>(start, columns, weights, count, row, size, out);
  for (; row < size; ++row) {
    double left = start[row];
    for (Index k = 0; k < count; ++k) left -= weights[k] * columns[k][row];
    out[row] = left;
  }
}

}  // namespace
}  // namespace fastlingam
