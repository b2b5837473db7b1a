// The principal components of a table that stand out from noise.
#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

inline constexpr Index kMaxFactors = 30;
/// How far above the noise a component must stand: at first, and once a graph has taken its share.
inline constexpr double kFirstMargin = 1.5;
inline constexpr double kLaterMargin = 1.1;

struct Components {
  /// Orthonormal, with the strongest first.
  Columns<double> scores;
  /// The eigenvalues of the correlation matrix.
  Vector variances;
};

/// The first `count` of a standardised table, less any whose variance is no more than `least`.
/// They are rough, and better if `start` has columns that are near them.
Components leading_components(const Columns<double>& values, Index count, double least,
                              const Columns<double>& start, Context& context);

/// Those whose variance is over `margin` times the most that independent columns give (Marchenko
/// and Pastur 1967): at most kMaxFactors, and a fifth of the rows or columns.
Components outstanding_components(const Columns<double>& values, double margin,
                                  const Columns<double>& start, Context& context);

}  // namespace fastlingam
