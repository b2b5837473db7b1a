// HSIC between two sets of columns (Gretton et al. 2008). Its time is quadratic in the rows, and
// its memory linear.
#pragma once

#include "fastlingam/independence/hsic.hpp"
#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// The median heuristic in several dimensions, as in kernel_width.
double joint_kernel_width(const Table& table);

/// A Gaussian kernel on the rows of a table.
class JointKernel {
 public:
  /// With one width for each column.
  JointKernel(const Table& table, const Vector& widths);
  /// With the median heuristic.
  explicit JointKernel(const Table& table);

  Index rows() const { return points_.rows(); }
  /// Writes the entries of column i above the diagonal, and perhaps some more, up to padded(i).
  void column(Index i, double* out) const;
  /// The a for which the centred kernel is K(i, j) - a_i - a_j. It is worked out once.
  const Vector& centring(Context& context);

 private:
  Columns<double> points_;
  Vector centring_;
};

struct HsicTest {
  double statistic;
  double p_value;
};

/// `traces` is the product of those of the two centred kernel matrices, and `squares` the sum off
/// the diagonal of their squared products.
double hsic_gamma_p_value(double statistic, double traces, double squares, Index rows);

/// For each pair of columns: by shuffling where that was done, and otherwise by the gamma law. The
/// diagonal is zero.
Matrix hsic_p_values(const HsicMoments& moments, Context& context);

/// The statistic alone, in one pass.
double joint_hsic(const JointKernel& x, const JointKernel& y, Context& context);

/// The gamma test. It needs at least six rows.
HsicTest joint_hsic_test(JointKernel& x, JointKernel& y, Context& context);

}  // namespace fastlingam
