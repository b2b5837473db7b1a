#pragma once

#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

struct TwoSidedOrder {
  Indices rows;
  Indices columns;
  /// The sum of the costs above the diagonal.
  double penalty = 0;
};

/// Orders rows and columns separately to make a non-negative matrix nearly lower triangular
/// (Shimizu, Hyvärinen, Hoyer and Kano 2006, eq. 23).
///
/// A beam search comes first. For a small matrix, a second search keeps every state cheaper than
/// that result, which is exact unless the states outgrow a cap.
TwoSidedOrder two_sided_order(const Matrix& cost, Context& context);

}  // namespace fastlingam
