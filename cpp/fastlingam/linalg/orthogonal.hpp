// Dense matrix operations, by methods that run on the fast kernels and can be interrupted.
#pragma once

#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// a b, for matrices of any shape.
Matrix multiply(const Matrix& a, const Matrix& b, Context& context);

/// The orthogonal matrix nearest to a square one, a (a'a)^(-1/2). Throws if it is singular. A
/// `rough` one is good to single precision.
Matrix nearest_orthogonal(const Matrix& a, Context& context, bool rough = false);

/// U diag(s) from the singular value decomposition of `a`, with the longest column first.
Matrix principal_axes(Matrix a, Context& context);

/// The inverse of a square matrix. It is not finite if there is none.
Matrix invert(const Matrix& a, Context& context);

}  // namespace fastlingam
