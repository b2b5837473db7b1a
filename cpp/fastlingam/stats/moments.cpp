#include "fastlingam/stats/moments.hpp"

#include <atomic>
#include <utility>

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/regression/least_squares.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

/// Each column's residual on those before it, with variance 1.
Columns<double> ordered_residuals(const Table& table, Context& context) {
  const Sample sample = standardize(table, context);
  const OrderedFactor factor = factor_columns(sample, first_indices(table.cols), context);
  return product(sample.values, invert_upper(factor.upper, context), context);
}

/// Adds d' V^-1 d. A moment with no variance of its own, as in two-valued data, is left out.
void add_block(Eigen::Vector3d d, Eigen::Matrix3d v, MomentTest& test) {
  for (int k = 0; k < 3; ++k) {
    if (v(k, k) < 1e-8) continue;
    test.statistic += square(d[k]) / v(k, k);
    ++test.degrees;
    const Eigen::Vector3d slope = v.col(k) / v(k, k);
    d -= slope * double{d[k]};
    v -= slope * Eigen::RowVector3d(v.row(k));
  }
}

struct Powers {
  Powers(const Columns<double>& z, Context& context)
      : squares(z.rows(), z.cols()), cubes(z.rows(), z.cols()), mean(7, z.cols()) {
    context.parallel_for(z.cols(), 2 * real(z.rows()), [&](Index j) {
      squares.vector(j) = z.vector(j).cwiseAbs2();
      cubes.vector(j) = squares.vector(j).cwiseProduct(z.vector(j));
      mean.col(j) << 0, 0, 0, cubes.vector(j).sum(), squares.vector(j).squaredNorm(),
          squares.vector(j).dot(cubes.vector(j)), cubes.vector(j).squaredNorm();
    });
    mean /= real(z.rows());
  }

  Columns<double> squares;
  Columns<double> cubes;
  /// Entry (k, j) is the mean of column j to the power k, from 3 on.
  Matrix mean;
};

void add_pairs(const Columns<double>& z, const Powers& powers, MomentTest& test, Context& context) {
  const Matrix skewed = cross_product(powers.cubes, z, context) / real(z.rows());
  const Matrix even = cross_product(powers.squares, powers.squares, context) / real(z.rows());
  for (Index j = 0; j < z.cols(); ++j) {
    for (Index i = 0; i < j; ++i) {
      const auto a = powers.mean.col(i);
      const auto b = powers.mean.col(j);
      const double first_two = (a[5] - a[3] - a[3] * a[4]) * b[3];
      const double last_two = a[3] * (b[5] - 4 * b[3]);
      Eigen::Matrix3d v;
      v.row(0) << a[6] - square(a[4]) - square(a[3]), first_two, 0;
      v.row(1) << first_two, (a[4] - 1) * (b[4] - 1), last_two;
      v.row(2) << 0, last_two, b[6] - 6 * b[4] + 9 - square(b[3]);
      add_block({skewed(i, j), even(i, j) - 1, skewed(j, i)}, v, test);
    }
  }
}

void add_triples_and_quadruples(const Columns<double>& z, const Powers& powers, MomentTest& test,
                                Context& context) {
  const auto pair = [](Index i, Index j) { return j * (j - 1) / 2 + i; };
  Columns<double> products(z.rows(), pair(0, z.cols()));
  for (Index j = 0; j < z.cols(); ++j) {
    for (Index i = 0; i < j; ++i)
      products.vector(pair(i, j)) = z.vector(i).cwiseProduct(z.vector(j));
  }
  const Matrix triples = cross_product(powers.squares, products, context) / real(z.rows());
  const Matrix quadruples = cross_product(products, products, context) / real(z.rows());
  for (Index k = 0; k < z.cols(); ++k) {
    for (Index j = 0; j < k; ++j) {
      for (Index i = 0; i < j; ++i) {
        const Eigen::Vector3d skew(powers.mean(3, i), powers.mean(3, j), powers.mean(3, k));
        Eigen::Matrix3d v = skew * skew.transpose();
        v.diagonal() << powers.mean(4, i) - 1, powers.mean(4, j) - 1, powers.mean(4, k) - 1;
        add_block({triples(i, pair(j, k)), triples(j, pair(i, k)), triples(k, pair(i, j))}, v,
                  test);
        for (Index h = 0; h < i; ++h) test.statistic += square(quadruples(pair(h, i), pair(j, k)));
        test.degrees += i;
      }
    }
  }
}

MomentTest statistic_of(const Columns<double>& z, bool full, Context& context) {
  const Powers powers(z, context);
  MomentTest test;
  add_pairs(z, powers, test, context);
  if (full && z.cols() > 2) add_triples_and_quadruples(z, powers, test, context);
  test.statistic *= real(z.rows());
  return test;
}

}  // namespace

MomentTest moment_test(const Table& table, bool full, Index shuffles, std::uint64_t seed,
                       Context& context) {
  const Columns<double> z = ordered_residuals(table, context);
  MomentTest test = statistic_of(z, full, context);
  std::atomic<Index> exceedances{0};
  context.run_tasks(shuffles, [&](Index k) {
    Random random(seed, k);
    Columns<double> shuffled = copy_columns(z.table(), context);
    for (Index j = 1; j < z.cols(); ++j) {
      double* column = shuffled.col(j);
      for (Index r = z.rows() - 1; r > 0; --r) std::swap(column[r], column[random.below(r + 1)]);
    }
    const MomentTest null =
        statistic_of(ordered_residuals(shuffled.table(), context), full, context);
    if (null.statistic >= test.statistic) ++exceedances;
  });
  test.exceedances = exceedances;
  return test;
}

}  // namespace fastlingam
