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
/// then only two copies of one column are a fault. The last `covariates` are regressed out.
Sample checked_sample(const Table& table, bool with_correlations, Context& context,
                      Index covariates = 0);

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

/// One position's standardised weights on its parents, and their standard errors.
struct Estimates {
  Vector weights;
  Vector errors;
};

/// Those of a triangular factor's last column, on all the others.
Estimates last_estimates(const Matrix& upper, Index rows, Context& context);

/// `inverse` is that of the Cholesky factor of the parents and then the target, which is its column
/// `count`. `sums` holds the squared lengths of its rows, up to that column.
Estimates estimates_from(const Matrix& inverse, Index count, const Vector& sums, Index rows);

/// One variable's standardised equation.
struct Equation {
  Regression regression;
  Vector standard_errors;
};

/// It needs no factor of the whole sample. Throws DataError if the fit is exact.
Equation least_squares(const Sample& sample, Index target, const Indices& predictors,
                       Context& context);

}  // namespace fastlingam
