#pragma once

#include <utility>

#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// Pairs rows with distinct columns, as many as the shorter side has, at the least total cost (or
/// the greatest). Returns the rows in increasing order and their columns. An infinite cost forbids
/// a pair. Throws on NaN, on an infinite gain, and if no assignment exists.
std::pair<Indices, Indices> solve_assignment(const Table& costs, bool maximize, Context& context);

}  // namespace fastlingam
