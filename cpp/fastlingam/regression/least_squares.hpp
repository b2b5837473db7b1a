// Least squares among the columns of a sample, from one triangular factor.
#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// Some standardised columns in a fixed order. Everything here is indexed by position in that
/// order.
struct OrderedFactor {
  Index rows = 0;
  Matrix correlation;
  /// Upper triangular, with upper' upper = correlation.
  Matrix upper;
  /// False if solving with `correlation` would lose too many digits.
  bool well_conditioned = true;

  Index size() const { return upper.cols(); }
};

/// The factor by QR, with no check of rank. It takes a few thousand rows at a time, to save memory.
Matrix cholesky_from_data(const Sample& sample, const Indices& columns, Context& context);

/// Uses Cholesky where that is accurate, and QR on the data otherwise. Throws DataError, naming the
/// columns involved, if one is a linear function of the others to within rounding.
OrderedFactor factor_columns(const Sample& sample, const Indices& columns, Context& context);

/// Standardises a table, and throws DataError for constant or dependent columns. With too few rows
/// every set of columns is dependent, and without the correlations a check would need them all;
/// then only two copies of one column are a fault.
Sample checked_sample(const Table& table, bool with_correlations, Context& context);

/// Rebuilds all of it from the `upper` that a fit has kept.
OrderedFactor factor_from_cholesky(const Matrix& upper, Index rows, Context& context);

struct Regression {
  Vector weights;
  double residual_variance = 1;
};

/// The triangular factor of the predictors followed by the target.
Matrix regression_cholesky(const OrderedFactor& factor, Index target, Indices predictors,
                           Context& context);

Regression regress(const OrderedFactor& factor, Index target, const Indices& predictors,
                   Context& context);

}  // namespace fastlingam
