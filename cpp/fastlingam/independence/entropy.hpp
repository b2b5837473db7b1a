// The maximum-entropy approximation of Hyvärinen (1998), as Hyvärinen and Smith (2013) use it:
// H(u) = H(Gaussian) - 79.047 (E log cosh u - 0.37457)^2 - 7.4129 (E u exp(-u^2/2))^2.
#pragma once

#include <array>
#include <cmath>

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// The two expectations, for a standardised variable.
struct Shape {
  static constexpr double kTailWeight = 79.047;
  static constexpr double kSkewWeight = 7.4129;

  Shape() = default;
  Shape(double tail, double skew) : tail(tail), skew(skew) {}
  Shape(EntropySums sums, Index rows)
      : tail(sums.log_cosh / real(rows) - 0.37457), skew(sums.gaussian / real(rows)) {}

  /// H(Gaussian) - H(u).
  double negentropy() const { return kTailWeight * square(tail) + kSkewWeight * square(skew); }

  double tail = 0;
  double skew = 0;
};

Shape column_shape(const Columns<double>& columns, Index j);

/// The shapes of the standardised residuals of column i on column j, and of j on i.
std::array<Shape, 2> residual_shapes(const Columns<double>& columns, Index i, Index j,
                                     double correlation);

/// Writes the standardised residual of column i on column j. It takes the slope from the data, so
/// it stays accurate for columns that are almost equal.
void standardized_residual(const Columns<double>& columns, Index i, Index j, double* residual);

/// Whether 1 - correlation^2 has lost too many digits to scale a residual by.
inline bool nearly_collinear(double correlation) { return std::abs(correlation) > 1 - 1e-6; }

/// The log-likelihood ratio per row of "i causes j" against "j causes i".
inline double likelihood_ratio(const Shape& i, const Shape& j,
                               const std::array<Shape, 2>& residuals) {
  return (i.negentropy() - residuals[0].negentropy()) -
         (j.negentropy() - residuals[1].negentropy());
}

/// Entry (i, j) is the ratio for "j causes i".
Matrix likelihood_ratios(const Table& table, Context& context);

/// A bound on the error in J(residual) - J(variable), where J is the negentropy and both shapes
/// come from the single-precision kernels. `tie_share` is the chance that two rows drawn at random
/// hold the same value. docs/bounds.md derives the constants.
double screening_error(const Shape& variable, const Shape& residual, double correlation,
                       double tie_share);

/// An estimate of that chance, from a sample of the rows. It is at least 1 / rows.
double tie_share(const float* values, Index rows);

}  // namespace fastlingam
