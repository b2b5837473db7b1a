// Each kernel of each instruction set against plain arithmetic.
#include <cmath>

#include "check.hpp"
#include "fastlingam/linalg/columns.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/random.hpp"

using namespace fastlingam;

namespace {

template <class T>
Columns<T> stored(const Matrix& values) {
  Columns<T> columns(values.rows(), values.cols());
  for (Index j = 0; j < values.cols(); ++j) columns.vector(j) = values.col(j).cast<T>();
  return columns;
}

bool entropy_near(EntropySums found, const Eigen::ArrayXd& u, double tolerance) {
  const double log_cosh = (u.abs() + (-2 * u.abs()).exp().log1p() - std::log(2.0)).sum();
  const double gaussian = (u * (-u.square() / 2).exp()).sum();
  return std::abs(found.log_cosh - log_cosh) + std::abs(found.gaussian - gaussian) <
         tolerance * (u.abs().sum() + real(u.size()));
}

template <class T>
void test_typed(const TypedKernels<T>& kernel, const Matrix& x, double tolerance, double scale,
                const std::string& name, Tally& tally) {
  const Columns<T> columns = stored<T>(x);
  const Columns<T> scaled = stored<T>(scale * x);
  const Index rows = columns.padded_rows();
  const Eigen::ArrayXd a = x.col(0);
  const Eigen::ArrayXd b = x.col(1);
  tally.check(entropy_near(kernel.entropy(scaled.col(0), rows), a, tolerance), name + " entropy");
  EntropySums pair[2];
  kernel.pair_entropy(scaled.col(0), scaled.col(1), 0.6, rows, pair);
  tally.check(entropy_near(pair[0], (a - 0.6 * b) / 0.8, 2 * tolerance) &&
                  entropy_near(pair[1], (b - 0.6 * a) / 0.8, 2 * tolerance),
              name + " pair entropy");

  Matrix gram = Matrix::Zero(x.cols(), x.cols());
  kernel.cross(columns.panel(), columns.panel(), rows, false, gram.data(), x.cols());
  tally.check(gram.isApprox(x.transpose() * x, 10 * tolerance), name + " cross");
  const Eigen::Matrix<T, -1, -1> weights = gram.normalized().cast<T>();
  Columns<T> mixed(x.rows(), x.cols());
  kernel.combine(columns.panel(), weights.data(), x.cols(), rows, mixed.target());
  const Matrix expected = x * gram.normalized();
  for (Index j = 0; j < x.cols(); ++j) {
    const double error = (mixed.vector(j).template cast<double>() - expected.col(j)).norm();
    tally.check(error <= 10 * tolerance * expected.norm(), name + " combine");
  }

  const Eigen::ArrayXd bell = (-a.square() / 2).exp();
  const std::pair<Eigen::ArrayXd, Eigen::ArrayXd> contrasts[] = {
      {a.tanh(), -a.tanh().square()},
      {a * bell, (1 - a.square()) * bell - 1},
      {a.cube(), 3 * a.square()}};
  for (int kind = 0; kind < 3; ++kind) {
    Columns<T> y = stored<T>(a);
    const double change = kernel.contrast(static_cast<Contrast>(kind), 1, y.col(0), rows);
    const auto& [g, slopes] = contrasts[kind];
    const double error = (y.vector(0).template cast<double>() - g.matrix()).norm();
    tally.check(error < 10 * tolerance * (1 + g.matrix().norm()) &&
                    std::abs(change - slopes.sum()) < 10 * tolerance * (1 + slopes.abs().sum()),
                name + " contrast");
  }
}

void test_elimination(const Kernels& kernel, const Matrix& x, const std::string& name,
                      Tally& tally) {
  Columns<double> columns = stored<double>(x);
  Columns<float> screen(x.rows(), 1);
  const EntropySums sums = kernel.eliminate(columns.col(0), columns.col(1), 0.6, 1.25,
                                            columns.padded_rows(), screen.col(0));
  const Vector residual = 1.25 * (x.col(0) - 0.6 * x.col(1));
  tally.check(columns.vector(0).isApprox(residual, 1e-13) &&
                  screen.vector(0).cast<double>().isApprox(kScreenScale * residual, 1e-7),
              name + " elimination");
  // The error bounds compare these sums with those of pairs, so the rounding must be the same.
  const EntropySums apart = kernel.f32.entropy(screen.col(0), screen.padded_rows());
  tally.check(sums.log_cosh == apart.log_cosh && sums.gaussian == apart.gaussian,
              name + " sums of an elimination");
}

void test_expansion(const Kernels& kernel, const Matrix& x, const std::string& name, Tally& tally) {
  const Columns<float> screen = stored<float>(kScreenScale * x);
  const Eigen::ArrayXd u = x.col(0);
  const double fourth = u.square().square().sum();
  tally.check(
      std::abs(kernel.fourth_powers(screen.col(0), screen.padded_rows()) / fourth - 1) < 1e-5,
      name + " fourth powers");
  std::vector<Expansion> expansions;
  for (Index j = 1; j < x.cols(); ++j)
    expansions.push_back({screen.col(j), 0.01, 0.1 / real(j), {}});
  kernel.expand(screen.col(0), 0, kRowPadding, expansions.data(), length(expansions));
  kernel.expand(screen.col(0), kRowPadding, screen.padded_rows(), expansions.data(),
                length(expansions));
  const Eigen::ArrayXd tanh = u.tanh();
  const Eigen::ArrayXd bell = (-u.square() / 2).exp();
  for (Index j = 1; j < x.cols(); ++j) {
    const Expansion& found = expansions[j - 1];
    const Eigen::ArrayXd h = found.stretch * u - found.slope * x.col(j).array();
    const double log_cosh =
        (tanh * h + (1 - tanh.square()) * (h.square() / 2 - tanh * h.cube() / 3)).sum();
    const double gaussian = (bell * ((1 - u.square()) * h + (u.cube() - 3 * u) * h.square() / 2 -
                                     (u.pow(4) - 6 * u.square() + 3) * h.cube() / 6))
                                .sum();
    tally.check(
        std::abs(found.change.log_cosh - log_cosh) + std::abs(found.change.gaussian - gaussian) <
            1e-6 * h.abs().sum(),
        name + " expansion");
  }
}

}  // namespace

void test_kernels(Tally& tally) {
  for (const Kernels* table : available_kernels()) {
    for (const Index rows : {1, 31, 33, 513, 2500}) {
      Random random(rows, 0);
      Matrix x = Matrix::NullaryExpr(rows, 2 + rows % 11, [&] { return random.normal(); });
      if (rows > 100) x(7, 0) = -300;
      const std::string name = table->name + (", " + std::to_string(rows) + " rows:");
      test_typed(table->f32, x, 1e-6, kScreenScale, name + " single", tally);
      test_typed(table->f64, x, 1e-14, 1, name + " double", tally);
      test_elimination(*table, x, name, tally);
      test_expansion(*table, x, name, tally);
      const double dot = table->dot(x.col(0).data(), x.col(1).data(), rows);
      tally.check(std::abs(dot - x.col(0).dot(x.col(1))) < 1e-11, name + " dot");
      const double* columns[] = {x.col(1).data(), x.col(0).data()};
      const double weights[] = {0.5, -2};
      Vector left(rows);
      table->subtract_sum(columns[1], columns, weights, 2, rows, left.data());
      tally.check((left - 3 * x.col(0) + 0.5 * x.col(1)).norm() < 1e-12, name + " subtract_sum");
    }
  }
}
