// The Hilbert-Schmidt independence criterion, and the moments of its gamma test (Gretton et al.
// 2008).
#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// Each entry is for one pair of columns. The diagonals have no meaning.
struct HsicMoments {
  Matrix statistic;
  /// The statistic's mean and variance under independence.
  Matrix mean;
  Matrix variance;
  /// NaN, or where the gamma law would fail, the p-value by shuffling; 0 if no shuffle came near.
  Matrix shuffled_p_values;
};

/// The square root of half the median of some squared distances, or 0 if there are none.
double width_from(std::vector<double> squares);

/// The median heuristic. The first hundred rows set the width, as in the lingam package, unless
/// they are all equal.
double kernel_width(const double* x, Index rows);

/// The least p-value that shuffling can show.
inline constexpr double kMinShuffledPValue = 2e-4;

/// `exact` takes time quadratic in the rows, and the low-rank form linear. Neither stores a kernel
/// matrix. Needs at least six rows.
HsicMoments pairwise_hsic(const Table& table, bool exact, Context& context);

}  // namespace fastlingam
