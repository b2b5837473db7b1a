#pragma once

#include <optional>

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

struct Eigenpairs {
  /// Largest first, with one unit column for each.
  Vector values;
  Matrix vectors;
};

/// The leading eigenpairs of a positive semi-definite matrix. Returns nothing if they are not found
/// quickly, or if the last is so much smaller than the first that rounding would spoil it.
std::optional<Eigenpairs> leading_eigenpairs(const Matrix& symmetric, Index count,
                                             Context& context);

}  // namespace fastlingam
