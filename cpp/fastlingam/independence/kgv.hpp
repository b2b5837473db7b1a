// The kernel generalised variance of two scalars (Bach and Jordan 2002), with their kernel widths
// and regularisation. It estimates mutual information, and is never negative.
#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// With R = K (K + c I)^-1 for the centred kernel matrix K, R^2 = features * middle * features'.
struct KgvFactor {
  Columns<double> features;
  Matrix middle;
};

/// `values` is standardised, and padded as a column is. The factor is that of `scale` times them.
KgvFactor kgv_factor(const double* values, Index rows, Context& context, double scale = 1);

double kgv(const KgvFactor& x, const KgvFactor& y, Context& context);

/// The measure for each pair of columns; the diagonal is zero.
Matrix pairwise_kgv(const Table& table, Context& context);

}  // namespace fastlingam
