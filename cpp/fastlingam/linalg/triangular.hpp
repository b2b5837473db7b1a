// Triangular factors and solves.
#pragma once

#include <optional>

#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// The upper triangular R with R'R = gram, or nothing if some R(i, i)^2 is at most `least_pivot`.
std::optional<Matrix> cholesky(Matrix gram, double least_pivot, Context& context);

/// The upper triangular R, with a non-negative diagonal, of the QR decomposition of a tall matrix.
Matrix qr_factor(Matrix tall, Context& context);

/// Overwrites x with the solution of R x = x, for the leading `size` rows and columns of R.
void solve_upper(const Matrix& upper, Index size, double* x);

/// The same for R' x = x.
void solve_upper_transposed(const Matrix& upper, Index size, double* x);

/// Inverts a small positive definite matrix by the sweep operator. Returns the log of its
/// determinant, or infinity if it is singular.
double invert_in_place(Matrix& a);

Matrix invert_upper(const Matrix& upper, Context& context);

}  // namespace fastlingam
