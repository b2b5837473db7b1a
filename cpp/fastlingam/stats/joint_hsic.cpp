#include "fastlingam/stats/joint_hsic.hpp"

#include <cmath>
#include <stdexcept>

#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/stats/chi_square.hpp"

namespace fastlingam {
namespace {

double median_distance(const Table& table, const Indices& rows) {
  std::vector<double> squares;
  for (Index b = 0; b < length(rows); ++b) {
    for (Index a = 0; a < b; ++a) {
      double sum = 0;
      for (Index j = 0; j < table.cols; ++j) sum += square(table(rows[a], j) - table(rows[b], j));
      if (sum > 0) squares.push_back(sum);
    }
  }
  return width_from(std::move(squares));
}

/// Calls visit(i, two buffers, sums) for each row i from 1, and adds up the parts' sums.
template <class Visit>
Matrix sum_over_rows(Index rows, Index sum_rows, Index sum_cols, const Visit& visit,
                     Context& context) {
  const Index parts = std::clamp(rows / 64, Index{1}, Index{64});
  std::vector<Matrix> sums(parts);
  context.parallel_for(parts, square(real(rows)) / real(parts), [&](Index part) {
    Columns<double> buffers(rows, 2);
    sums[part].setZero(sum_rows, sum_cols);
    for (Index i = 1 + part; i < rows; i += parts) {
      visit(i, buffers.col(0), buffers.col(1), sums[part]);
      if (rows > 10000) context.poll();
    }
  });
  for (Index part = 1; part < parts; ++part) sums[0] += sums[part];
  return std::move(sums[0]);
}

/// The entries of row i below the diagonal count for it, and each for its own row.
void add_to_row_sums(Index i, const double* entries, const Vector& ones, double* sums) {
  kernels().axpy(1, entries, sums, i);
  sums[i] += kernels().dot(entries, ones.data(), i);
}

/// The chance of a larger statistic, under the gamma law with these moments.
double gamma_tail(double statistic, double mean, double variance) {
  if (!(mean > 0)) return 1;
  const double rate = mean / std::max(variance, 1e-12 * square(mean));
  return chi_square_tail(2 * statistic * rate, 2 * mean * rate);
}

}  // namespace

double hsic_gamma_p_value(double statistic, double traces, double squares, Index rows) {
  const double n = real(rows);
  const double mean = traces / square(n - 1);
  const double variance = 2 * (n - 4) * (n - 5) / (square(n - 1) * (n - 2) * (n - 3)) * squares;
  return gamma_tail(statistic, mean, variance);
}

Matrix hsic_p_values(const HsicMoments& moments, Context& context) {
  const Index size = moments.statistic.cols();
  Matrix p_values = Matrix::Zero(size, size);
  context.parallel_for(size, 200 * real(size), [&](Index j) {
    for (Index i = 0; i < j; ++i) {
      double p = gamma_tail(moments.statistic(i, j), moments.mean(i, j), moments.variance(i, j));
      const double shuffled = moments.shuffled_p_values(i, j);
      // Beyond the reach of the shuffles, only the gamma law can say how small it is.
      if (!std::isnan(shuffled)) p = shuffled > 0 ? shuffled : std::min(p, kMinShuffledPValue);
      p_values(i, j) = p_values(j, i) = p;
    }
  });
  return p_values;
}

double joint_kernel_width(const Table& table) {
  Indices rows = first_indices(std::min(table.rows, Index{100}));
  double width = median_distance(table, rows);
  for (Index r = length(rows); width == 0 && r < table.rows; ++r)
    width = median_distance(table, {0, r});
  return width > 0 ? width : 1;
}

JointKernel::JointKernel(const Table& table)
    : JointKernel(table, Vector::Constant(table.cols, joint_kernel_width(table))) {}

JointKernel::JointKernel(const Table& table, const Vector& widths)
    : points_(table.rows, table.cols) {
  if (widths.size() != table.cols || !(widths.array() > 0).all() || !widths.allFinite()) {
    throw std::invalid_argument("each column needs a positive, finite kernel width");
  }
  for (Index j = 0; j < table.cols; ++j) {
    for (Index r = 0; r < table.rows; ++r)
      points_.col(j)[r] = (table(r, j) - table(0, j)) / widths[j];
  }
}

void JointKernel::column(Index i, double* out) const {
  kernels().joint_gaussian_column(points_.panel(), i, padded(i), out);
}

const Vector& JointKernel::centring(Context& context) {
  if (centring_.size() > 0) return centring_;
  const Vector ones = Vector::Ones(rows());
  const auto visit = [&](Index i, double* entries, double* /*spare*/, Matrix& sums) {
    column(i, entries);
    add_to_row_sums(i, entries, ones, sums.data());
  };
  centring_ = (sum_over_rows(rows(), rows(), 1, visit, context) + ones) / real(rows());
  centring_.array() -= centring_.mean() / 2;
  return centring_;
}

double joint_hsic(const JointKernel& x, const JointKernel& y, Context& context) {
  if (x.rows() != y.rows()) throw std::invalid_argument("the two sides differ in rows");
  const Index rows = x.rows();
  const Vector ones = Vector::Ones(rows);
  const auto visit = [&](Index i, double* k, double* l, Matrix& sums) {
    x.column(i, k);
    y.column(i, l);
    add_to_row_sums(i, k, ones, sums.col(0).data());
    add_to_row_sums(i, l, ones, sums.col(1).data());
    sums(i, 2) = 2 * kernels().dot(k, l, i);
  };
  const Matrix sums = sum_over_rows(rows, rows, 3, visit, context).array() + 1;
  const double n = real(rows);
  return (sums.col(2).sum() - 2 * sums.col(0).dot(sums.col(1)) / n +
          sums.col(0).mean() * sums.col(1).mean()) /
         n;
}

HsicTest joint_hsic_test(JointKernel& x, JointKernel& y, Context& context) {
  if (x.rows() != y.rows() || x.rows() < 6) {
    throw std::invalid_argument("the HSIC test needs the same rows on both sides, and at least 6");
  }
  const Vector& a = x.centring(context);
  const Vector& b = y.centring(context);
  const Vector ones = Vector::Ones(x.rows());
  const auto visit = [&](Index i, double* __restrict k, double* __restrict l, Matrix& sums) {
    x.column(i, k);
    y.column(i, l);
    Eigen::Map<Eigen::ArrayXd> products(k, i);
    products = (products - a.head(i).array() - a[i]) *
               (Eigen::Map<Eigen::ArrayXd>(l, i) - b.head(i).array() - b[i]);
    sums(0, 0) += 2 * kernels().dot(k, ones.data(), i);
    sums(1, 0) += 2 * kernels().dot(k, k, i);
  };
  const Matrix sums = sum_over_rows(x.rows(), 2, 1, visit, context);
  const double n = real(x.rows());
  const Vector first = ones - 2 * a;
  const Vector second = ones - 2 * b;
  const double statistic = (sums(0, 0) + first.dot(second)) / n;
  return {statistic,
          hsic_gamma_p_value(statistic, first.sum() * second.sum(), sums(1, 0), x.rows())};
}

}  // namespace fastlingam
