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

}  // namespace
}  // namespace fastlingam
