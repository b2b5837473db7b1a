#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// A table whose columns have mean 0 and variance 1 (the divisor is the row count).
struct Sample {
  Columns<double> values;
  Vector mean;
  Vector scale;
  /// The rounding error of each column's values, in standard deviations.
  Vector resolution;
  Matrix correlation;

  Index rows() const { return values.rows(); }
  Index cols() const { return values.cols(); }
};

/// Throws DataError for a column that is constant, not finite, or of a size whose square is not.
Sample standardize(const Table& table, Context& context);

/// The same without the correlations.
Sample standardize_columns(const Table& table, Context& context);

}  // namespace fastlingam
