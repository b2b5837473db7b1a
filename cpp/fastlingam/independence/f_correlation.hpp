// The largest kernel canonical correlation of two scalars (Bach and Jordan 2002), with their kernel
// widths, regularisation and coarse factors.
#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// The centred kernel matrix's leading eigenvectors, each shrunk by the regularisation. `values` is
/// standardised, and padded as a column is.
Columns<double> canonical_factor(const double* values, Index rows, Context& context);

double f_correlation(const Columns<double>& x, const Columns<double>& y, Context& context);

}  // namespace fastlingam
