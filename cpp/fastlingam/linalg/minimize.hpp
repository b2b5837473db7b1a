#pragma once

#include <functional>

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// A local minimum of a smooth function of a few variables, by L-BFGS (Liu and Nocedal 1989) with
/// central differences of these sizes. Its first step has length 1.
Vector minimize(const std::function<double(const Vector&)>& function, Vector start,
                const Vector& differences);

}  // namespace fastlingam
