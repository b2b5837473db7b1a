#pragma once

#include "fastlingam/ica/fixed_point.hpp"

namespace fastlingam {

struct Separation {
  Vector mean;
  /// Components by columns: it maps centred rows to principal components of variance 1.
  Matrix whitening;
  /// Components by columns, and its pseudo-inverse. The sources have variance 1.
  Matrix unmixing;
  Matrix mixing;
  Index iterations = 0;
  bool converged = false;
};

/// FastICA with scikit-learn's whitening. `start` is square, with one row per component. Without
/// `whiten`, the table is taken to be centred and white already.
Separation fast_ica(const Table& table, const Matrix& start, bool whiten,
                    const FastIcaOptions& options, Context& context);

}  // namespace fastlingam
