#include "fastlingam/ica/fixed_point.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

// A change this small is near what single precision can resolve.
constexpr double kSinglePrecisionFloor = 1e-7;

/// E[x g(w'x)] - E[g'(w'x)] w for each column w. A block of rows goes through all three stages
/// while it is in the cache.
template <class T>
Matrix newton_step(const Columns<T>& x, const Matrix& w, const FastIcaOptions& options,
                   Context& context) {
  constexpr Index kBlockRows = 2048 / sizeof(T);
  const TypedKernels<T>& kernel = typed_kernels<T>();
  const Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>& weights = w.cast<T>();
  const RowSplit split(x.padded_rows(), kBlockRows / 2,
                       std::clamp(Index{8000000} / w.size(), Index{4}, Index{32}));
  // The last row of each part holds the sums of g'(u) - g'(0).
  std::vector<Matrix> sums(split.parts);
  const double cost = real(split.size(0)) * (0.06 * real(w.size()) + 0.5 * real(w.cols()));
  context.parallel_for(split.parts, cost, [&](Index part) {
    Matrix& sum = sums[part] = Matrix::Zero(w.rows() + 1, w.cols());
    Columns<T> y(kBlockRows, w.cols());
    const Index end = split.begin(part + 1);
    for (Index r = split.begin(part); r < end; r += kBlockRows) {
      const Index rows = std::min(kBlockRows, end - r);
      kernel.combine(x.panel(r), weights.data(), w.rows(), rows, y.target());
      for (Index j = 0; j < w.cols(); ++j) {
        sum(w.rows(), j) += kernel.contrast(options.contrast, options.alpha, y.col(j), rows);
      }
      kernel.cross(x.panel(r), y.panel(), rows, false, sum.data(), sum.rows());
      context.poll();
    }
  });
  const double slope_at_zero = options.contrast == Contrast::kLogCosh ? options.alpha
                               : options.contrast == Contrast::kExp   ? 1
                                                                      : 0;
  Matrix step(w.rows(), w.cols());
  context.parallel_for(w.cols(), 0.5 * real(split.parts * w.rows()), [&](Index j) {
    auto sum = sums[0].col(j);
    for (Index part = 1; part < split.parts; ++part) sum += sums[part].col(j);
    sum /= real(x.rows());
    step.col(j) = sum.head(w.rows()) - (sum[w.rows()] + slope_at_zero) * w.col(j);
  });
  return step;
}

/// Shortens the step when the iteration has stopped improving and swings back and forth, or has
/// wandered for long. A shorter step has the same fixed points.
class Damper {
 public:
  double step_size(Matrix step, double change) {
    const bool reversed = last_step_.size() > 0 && step.cwiseProduct(last_step_).sum() <
                                                       -0.5 * step.norm() * last_step_.norm();
    last_step_ = std::move(step);
    swings_ = reversed ? swings_ + 1 : 0;
    ++stalled_;
    if (change < 0.8 * least_change_) {
      least_change_ = change;
      stalled_ = 0;
    }
    if ((stalled_ >= 8 && swings_ >= 4) || stalled_ >= 60) {
      // Not one half: the midpoint of two orthogonal matrices can be singular.
      size_ = std::max(0.45 * size_, 0.05);
      least_change_ = change;
      stalled_ = swings_ = 0;
    }
    return size_;
  }

 private:
  Matrix last_step_;
  double least_change_ = std::numeric_limits<double>::infinity();
  double size_ = 1;
  int stalled_ = 0;
  int swings_ = 0;
};

/// `constrain` maps a matrix to the nearest admissible directions, roughly if it is asked to.
Rotation iterate(const WhiteData& data, Matrix w,
                 const std::function<Matrix(Matrix, bool)>& constrain,
                 const FastIcaOptions& options, Context& context) {
  bool single = data.single.cols() > 0;
  Damper damper;
  // The iteration flips the signs of some columns at every step; this undoes that, for the damper.
  Vector parity = Vector::Ones(w.cols());
  for (Index iteration = 1;;) {
    const bool last = iteration >= options.max_iterations;
    if (single && last && iteration > 1) w = constrain(std::move(w), false);
    single = single && !last;
    Matrix next = constrain(single ? newton_step(data.single, w, options, context)
                                   : newton_step(data.values, w, options, context),
                            single);
    Vector cosines = next.cwiseProduct(w).colwise().sum();
    // Rough directions are off unit length by as much as the change that is looked for.
    if (single)
      cosines.array() /= (next.colwise().norm().array() * w.colwise().norm().array()).transpose();
    const double change = (cosines.array().abs() - 1).abs().maxCoeff();
    if (single && change < std::max(options.tolerance, kSinglePrecisionFloor)) {
      single = false;
      if (iteration > 1) w = constrain(std::move(w), false);
      continue;  // take the same step again, in double
    }
    if (change < options.tolerance || last) return {next, iteration, change < options.tolerance};

    const Vector signs = cosines.unaryExpr([](double c) { return std::copysign(1.0, c); });
    const Matrix step = next * signs.asDiagonal() - w;
    const double size = damper.step_size(step * parity.asDiagonal(), change);
    if (size < 1) {
      w = constrain(w + size * step, single);
    } else {
      w = std::move(next);
      parity = parity.cwiseProduct(signs);
    }
    ++iteration;
  }
}

Matrix unit_length(const Matrix& column) {
  const double norm = column.norm();
  if (!(norm > 0 && std::isfinite(norm))) {
    throw std::invalid_argument("a component vanished; give a w_init of full rank, or whiten");
  }
  return column / norm;
}

}  // namespace

WhiteData::WhiteData(Columns<double> data, bool with_single, Context& context)
    : values(std::move(data)) {
  if (!with_single) return;
  single = Columns<float>(values.rows(), values.cols());
  context.parallel_for(values.cols(), 0.5 * real(values.rows()),
                       [&](Index j) { single.vector(j) = values.vector(j).cast<float>(); });
}

Rotation find_rotation(const WhiteData& data, const Matrix& start, const FastIcaOptions& options,
                       Context& context) {
  if (!options.deflation) {
    const auto constrain = [&](const Matrix& w, bool rough) {
      return nearest_orthogonal(w, context, rough);
    };
    return iterate(data, constrain(start, false), constrain, options, context);
  }
  Rotation all{Matrix(start.rows(), start.cols()), 0, true};
  for (Index j = 0; j < start.cols(); ++j) {
    const auto constrain = [&](Matrix w, bool /*rough*/) {
      for (Index i = 0; i < j; ++i)
        w -= all.directions.col(i).dot(w.col(0)) * all.directions.col(i);
      return unit_length(w);
    };
    const Rotation one = iterate(data, unit_length(start.col(j)), constrain, options, context);
    all.directions.col(j) = one.directions;
    all.iterations = std::max(all.iterations, one.iterations);
    all.converged = all.converged && one.converged;
  }
  return all;
}

}  // namespace fastlingam
