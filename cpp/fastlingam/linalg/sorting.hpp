#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// Finite values in increasing order. It takes linear time if they are standardised and not
/// bunched.
std::vector<double> sorted_copy(const double* values, Index count);

}  // namespace fastlingam
