// How well symmetric FastICA with tanh has determined its unmixing matrix.
#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

struct IcaPrecision {
  /// The asymptotic standard error of each entry (Shimizu et al. 2006, appendix D).
  Matrix standard_errors;
  /// Per component, the size of E[y g(y) - g'(y)] in standard errors of a Gaussian sample.
  Vector non_gaussianity;
};

/// `sources` has variance 1, and column i is row i of `unmixing` applied to the data.
IcaPrecision ica_precision(const Columns<double>& sources, const Matrix& unmixing,
                           Context& context);

}  // namespace fastlingam
