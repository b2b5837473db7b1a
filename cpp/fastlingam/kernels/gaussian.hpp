// One column of a Gaussian kernel matrix.
#pragma once

#include "fastlingam/kernels/simd.hpp"

namespace fastlingam {
namespace {

inline void gaussian_column(const double* x, double centre, double inverse_width, Index rows,
                            double* out) {
  for (Index r = 0; r < rows; r += kWays<double> * kLanes<double>) {
    Vec<double> u[kWays<double>];
    Vec<double> bell[kWays<double>];
    FASTLINGAM_UNROLL
    for (int i = 0; i < kWays<double>; ++i) {
      u[i] = (load(x + r + i * kLanes<double>) - centre) * inverse_width;
    }
    gaussians<double>(u, bell);
    FASTLINGAM_UNROLL
    for (int i = 0; i < kWays<double>; ++i) store(out + r + i * kLanes<double>, bell[i]);
  }
}

inline void joint_gaussian_column(Panel<const double> x, Index centre, Index rows, double* out) {
  for (Index r = 0; r < rows; r += kWays<double> * kLanes<double>) {
    Vec<double> squares[kWays<double>] = {};
    for (Index j = 0; j < x.cols; ++j) {
      const double* column = x.data + j * x.stride;
      FASTLINGAM_UNROLL
      for (int i = 0; i < kWays<double>; ++i) {
        const Vec<double> u = load(column + r + i * kLanes<double>) - column[centre];
        squares[i] += u * u;
      }
    }
    Vec<double> rates[kWays<double>];
    Vec<double> bell[kWays<double>];
    FASTLINGAM_UNROLL
    for (int i = 0; i < kWays<double>; ++i) {
      squares[i] = at_most(squares[i], 196.0);
      rates[i] = splat(-0.5 / kLog2);
    }
    exp2_of_products<double, kWays<double>>(squares, rates, bell);
    FASTLINGAM_UNROLL
    for (int i = 0; i < kWays<double>; ++i) store(out + r + i * kLanes<double>, bell[i]);
  }
}

}  // namespace
}  // namespace fastlingam
