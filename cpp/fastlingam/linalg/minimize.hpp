#pragma once

#include <functional>

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

struct Minimum {
  Vector point;
  double value;
  bool converged;
};

/// It stops when an iteration gains no more than `tolerance`, or that share of a large value.
struct Stopping {
  Index most_iterations;
  double tolerance;
  double share = 0;
};

/// A local minimum by L-BFGS (Liu and Nocedal 1989). The function also writes its gradient. The
/// first step has length 1.
Minimum minimize(const std::function<double(const Vector&, Vector&)>& function, Vector start,
                 const Stopping& stopping);

/// A local minimum of a smooth function of a few variables, with central differences of these
/// sizes.
Vector minimize(const std::function<double(const Vector&)>& function, Vector start,
                const Vector& differences);

}  // namespace fastlingam
