#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// The sum over all directed paths of the product of their weights, by forward substitution.
///
/// `weights` has a row per variable. Columns beyond those are causes with no equation of their own.
/// The result has the same shape, and a zero diagonal. Throws if the graph has a cycle.
Matrix total_effects(const Matrix& weights);

/// An order in which causes precede their effects. Throws if the graph has a cycle.
Indices topological_order(const Matrix& weights);

}  // namespace fastlingam
