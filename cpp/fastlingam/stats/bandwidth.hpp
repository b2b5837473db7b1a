// The widths of Gaussian kernels.
#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

enum class Bandwidth : char { kMedian, kScott, kSilverman };

/// By Scott's or Silverman's rule, for at least two values with this standard deviation.
double rule_of_thumb_width(const double* values, Index rows, double deviation, Bandwidth rule);

/// One for each column. Under a rule of thumb, that of a constant column is 1.
Vector kernel_widths(const Table& table, Bandwidth rule);

}  // namespace fastlingam
