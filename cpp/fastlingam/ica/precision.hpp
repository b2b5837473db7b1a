// How well symmetric FastICA with tanh has determined its unmixing matrix.
#pragma once

#include <cmath>

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

struct IcaPrecision {
  /// The asymptotic standard error of each entry (Shimizu et al. 2006, appendix D).
  Matrix standard_errors;
  /// Per component, the size of E[y g(y) - g'(y)] in standard errors of a Gaussian sample.
  Vector non_gaussianity;
};

/// How far from Gaussian FastICA can make Gaussian data look. It finds more in more dimensions.
inline double non_gaussianity_by_chance(Index size) { return 2.6 + std::sqrt(real(size)); }

/// `sources` has variance 1, and column i is row i of `unmixing` applied to the data. Those that
/// are `skewed` were found with the square in place of tanh.
IcaPrecision ica_precision(const Columns<double>& sources, const Matrix& unmixing,
                           const std::vector<char>& skewed, Context& context);

}  // namespace fastlingam
