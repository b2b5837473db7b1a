// Orthonormal bases of a few tall columns, and what they leave of many others.
#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

struct Basis {
  /// Orthonormal, and as many as the rank.
  Columns<double> vectors;
  /// Column k makes vector k out of the columns that were given.
  Matrix weights;
};

/// By Gram-Schmidt, twice. A column adds no vector if those before it leave no more than
/// `tolerance` of its length.
Basis orthonormal_basis(Columns<double> columns, double tolerance = 1e-9);

/// Takes `vectors` times `weights` from the columns.
void subtract_product(Columns<double>& columns, const Columns<double>& vectors,
                      const Matrix& weights, Context& context);

/// Takes from each column its part along the orthonormal vectors, and returns those parts.
Matrix project_out(Columns<double>& columns, const Columns<double>& vectors, Context& context);

}  // namespace fastlingam
