// Orders that make a matrix nearly strictly lower triangular (Shimizu et al. 2006, sections 4, 5).
// `cost(i, j)` is the non-negative penalty of placing i before j.
#pragma once

#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

inline constexpr Index kMaxForExactOrder = 24;

/// The least total penalty, by dynamic programming over subsets. Time O(2^m m).
Indices exact_order(const Matrix& cost, Context& context);

/// Algorithms B and C: zeroes the smallest entries until what is left has no cycle.
Indices threshold_order(const Matrix& cost);

/// Moves one variable at a time to its cheapest position, until none moves.
Indices improve_order(const Matrix& cost, Indices order, Context& context);

}  // namespace fastlingam
