// Subspace iteration with Chebyshev filters (Zhou et al. 2006), which needs only products.
#include "fastlingam/linalg/eigenvectors.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/linalg/projection.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

constexpr double kMinShare = 1e-7;
constexpr double kTolerance = 1e-10;
// A filter may favour the first vector over the last by this much, before the last is lost.
constexpr double kMaxGrowth = 1e7;
constexpr int kMaxDegree = 24;
constexpr int kMaxRounds = 60;

Columns<double> columns_of(const Matrix& matrix, Context& context) {
  return copy_columns(table_of(matrix), context);
}

}  // namespace

std::optional<Eigenpairs> leading_eigenpairs(const Matrix& symmetric, Index count,
                                             Context& context) {
  const Index size = symmetric.rows();
  const Index block = std::min(size, (count + count / 4 + 14) / 6 * 6);
  const Columns<double> a = columns_of(symmetric, context);
  Random random(0, 0);
  Matrix x = Matrix::NullaryExpr(size, block, [&] { return random.uniform() - 0.5; });
  const auto times_a = [&](const Matrix& v) {
    return cross_product(a, columns_of(v, context), context);
  };
  // The shift keeps a matrix of low rank from taking the spare vectors to zero.
  const double shift = 1e-12 * symmetric.trace();
  x = times_a(x) + shift * x;
  for (int round = 0; round < kMaxRounds; ++round) {
    const Columns<double> basis = orthonormal_basis(columns_of(x, context), 0).vectors;
    if (basis.cols() < block) break;
    const Columns<double> image = columns_of(cross_product(a, basis, context), context);
    // The singular vectors of a positive definite matrix are its eigenvectors.
    Matrix small = cross_product(basis, image, context);
    small.diagonal().array() += shift;
    Matrix turn = principal_axes(std::move(small), context);
    const Vector values = turn.colwise().norm().array() - shift;
    turn.colwise().normalize();
    x = to_matrix(product(basis, turn, context));
    Matrix ax = to_matrix(product(image, turn, context));
    const double last = values[count - 1];
    if (!(last > kMinShare * values[0]) && round > 1) break;
    const double error = (ax - x * values.asDiagonal()).leftCols(count).colwise().norm().maxCoeff();
    if (last > kMinShare * values[0] && error <= kTolerance * last + 1e-14 * values[0]) {
      return Eigenpairs{values.head(count), x.leftCols(count)};
    }

    // The polynomial stays within 1 up to the block's least value, and grows fastest beyond it.
    const double half = std::max(values[block - 1], 1e-3 * kMinShare * values[0]) / 2;
    const double rate = std::acosh(std::max(values[0] / half - 1, 1 + 1e-9));
    const int degree =
        static_cast<int>(std::clamp(std::log(kMaxGrowth) / rate, 1.0, 1.0 * kMaxDegree));
    Matrix before = std::exchange(x, Matrix(ax / half - x));
    for (int k = 1; k < degree; ++k) {
      before = std::exchange(x, Matrix((2 / half) * times_a(x) - 2 * x - before));
    }
  }
  return std::nullopt;
}

}  // namespace fastlingam
