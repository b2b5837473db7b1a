#include "fastlingam/linalg/orthogonal.hpp"

#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>

#include "fastlingam/linalg/columns.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

/// Rotates two columns to a right angle (Hestenes 1958). Returns false if they were at one.
bool rotate_apart(Matrix& a, Vector& squares, Index i, Index j) {
  double* x = a.col(i).data();
  double* y = a.col(j).data();
  const double overlap = kernels().dot(x, y, a.rows());
  if (!(std::abs(overlap) > 1e-14 * std::sqrt(squares[i]) * std::sqrt(squares[j]))) return false;
  const double cotangent = (squares[j] - squares[i]) / (2 * overlap);
  const double tangent =
      std::copysign(1 / (std::abs(cotangent) + std::hypot(1.0, cotangent)), cotangent);
  const double cosine = 1 / std::sqrt(1 + square(tangent));
  const double sine = cosine * tangent;
  // A rotation is three shears, and a shear is a kernel.
  const double shear = -sine / (1 + cosine);
  kernels().axpy(shear, y, x, a.rows());
  kernels().axpy(sine, x, y, a.rows());
  kernels().axpy(shear, y, x, a.rows());
  squares[i] = std::abs(squares[i] - tangent * overlap);
  squares[j] = std::abs(squares[j] + tangent * overlap);
  return true;
}

/// With the scaling of Chen and Chow (2014) from a guess of the least singular value. A wrong guess
/// only costs steps. The last step starts within `tolerance` of orthogonal, and squares that error.
template <class T>
std::optional<Matrix> newton_schulz(const Matrix& a, double tolerance, Context& context) {
  constexpr Index kStrip = 6;
  const TypedKernels<T>& kernel = typed_kernels<T>();
  const Index size = a.cols();
  const Index strips = (size + kStrip - 1) / kStrip;
  const double cost = 0.02 * sizeof(T) * real(kStrip * size * size);
  Columns<T> x(size, size);
  Columns<T> next(size, size);
  const double unit = 1 / a.cwiseAbs().maxCoeff();
  for (Index j = 0; j < size; ++j) x.vector(j) = (unit * a.col(j)).cast<T>();
  // A strip of the result needs only the same strip of x'x, so one task takes it through a step.
  Matrix gram(size, size);
  Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic> factor(size, size);
  Vector errors(size);
  const auto for_each_strip = [&](bool with_gram, const auto& work) {
    context.parallel_for(strips, cost, [&](Index strip) {
      const Index first = strip * kStrip;
      const Index count = std::min(kStrip, size - first);
      if (with_gram) {
        gram.middleCols(first, count).setZero();
        kernel.cross(x.panel(), x.panel(0, first, count), x.padded_rows(), false, &gram(0, first),
                     size);
      }
      work(first, count);
    });
  };
  for_each_strip(true, [&](Index first, Index count) {
    errors.segment(first, count) = gram.middleCols(first, count).cwiseAbs().colwise().sum();
  });
  double shrink = 1 / std::sqrt(errors.maxCoeff());
  double least = std::max(1e-3, 0.7 * shrink * std::sqrt(gram.diagonal().minCoeff()));
  for (int step = 0; step < (sizeof(T) == sizeof(float) ? 24 : 90); ++step) {
    const double boost = least > 1 - tolerance ? 1 : std::sqrt(3 / (1 + least + square(least)));
    for_each_strip(step > 0, [&](Index first, Index count) {
      for (Index j = first; j < first + count; ++j) {
        auto column = gram.col(j);
        column *= square(shrink);
        column[j] -= 1;
        errors[j] = column.cwiseAbs().template maxCoeff<Eigen::PropagateNaN>();
        column[j] += 1 - 3 / square(boost);
        factor.col(j) = (-0.5 * shrink * boost * square(boost) * column).cast<T>();
      }
      kernel.combine(x.panel(), &factor(0, first), size, x.padded_rows(),
                     next.target(0, first, count));
    });
    std::swap(x, next);
    if (boost == 1 && errors.maxCoeff<Eigen::PropagateNaN>() < tolerance) {
      return Matrix::NullaryExpr(size, size, [&](Index i, Index j) { return double{x.col(j)[i]}; });
    }
    shrink = 1;
    least = 0.5 * boost * least * (3 - square(boost * least));
  }
  return std::nullopt;
}

}  // namespace

Matrix multiply(const Matrix& a, const Matrix& b, Context& context) {
  return to_matrix(product(copy_columns(table_of(a), context), b, context));
}

Matrix nearest_orthogonal(const Matrix& a, Context& context, bool rough) {
  auto found = rough ? newton_schulz<float>(a, 1e-3, context) : std::nullopt;
  if (!found) found = newton_schulz<double>(a, 1e-8, context);
  if (found) return std::move(*found);
  throw std::invalid_argument(
      "the unmixing matrix is singular; give a w_init of full rank, or whiten the data");
}

Matrix principal_axes(Matrix a, Context& context) {
  const Index cols = a.cols();
  const Index width = std::max(Index{4}, cols / 64);
  const Index blocks = (cols + width - 1) / width;
  Vector squares;
  for (int sweep = 0; sweep < 40; ++sweep) {
    // Sorted columns converge in fewer sweeps.
    squares = a.colwise().squaredNorm();
    Indices longest = first_indices(cols);
    std::stable_sort(longest.begin(), longest.end(),
                     [&](Index i, Index j) { return squares[i] > squares[j]; });
    a = a(Eigen::indexing::all, longest).eval();
    squares = squares(longest).eval();
    std::atomic<bool> rotated{false};
    const auto rotate_blocks = [&](Index first, Index second) {
      bool any = false;
      for (Index i = first * width; i < std::min(cols, (first + 1) * width); ++i) {
        for (Index j = std::max(i + 1, second * width); j < std::min(cols, (second + 1) * width);
             ++j) {
          any |= rotate_apart(a, squares, i, j);
        }
      }
      if (any) rotated = true;
    };
    // Blocks whose numbers have the same sum, modulo their count, have no column in common.
    for (Index sum = 0; sum < blocks; ++sum) {
      context.parallel_for(blocks, real(width * width) * (40 + 0.4 * real(a.rows())),
                           [&](Index first) {
                             const Index second = (sum - first + blocks) % blocks;
                             if (first <= second) rotate_blocks(first, second);
                           });
    }
    if (!rotated) break;
  }
  return a;
}

Matrix invert(const Matrix& a, Context& context) {
  // Gauss-Jordan on columns, with partial pivoting: [a; I] becomes [I; inverse].
  const Index size = a.cols();
  Matrix work(2 * size, size);
  work << a, Matrix::Identity(size, size);
  for (Index i = 0; i < size; ++i) {
    Index pivot = 0;
    work.row(i).tail(size - i).cwiseAbs().maxCoeff(&pivot);
    work.col(i).swap(work.col(i + pivot));
    work.col(i) /= double{work(i, i)};
    context.parallel_for(size, 0.2 * real(size), [&](Index j) {
      if (j != i) kernels().axpy(-work(i, j), &work(i, i), &work(i, j), 2 * size - i);
    });
  }
  return work.bottomRows(size);
}

}  // namespace fastlingam
