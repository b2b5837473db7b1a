#include "fastlingam/ica/skew.hpp"

#include <cmath>

#include "fastlingam/linalg/orthogonal.hpp"

namespace fastlingam {
namespace {

constexpr Index kMaxIterations = 100;
// A mixture of skewed sources is still this skewed, in standard errors, if they are worth finding.
constexpr double kMinHint = 3;

/// E[x (w'x)^2] for each column w: the step of Hyvärinen (1999) with the square for a contrast.
Matrix skew_step(const Columns<double>& x, const Matrix& w, Context& context) {
  Columns<double> squares = product(x, w, context);
  context.parallel_for(w.cols(), real(x.rows()),
                       [&](Index j) { squares.vector(j) = squares.vector(j).cwiseAbs2(); });
  return cross_product(x, squares, context) / real(x.rows());
}

}  // namespace

SkewRotation rotate_by_skew(const WhiteData& data, const Matrix& directions, double by_chance,
                            const FastIcaOptions& options, Context& context) {
  const Index size = directions.cols();
  Matrix w = directions;
  Matrix step = skew_step(data.values, w, context);
  const auto scores = [&]() -> Vector {
    return step.cwiseProduct(w).colwise().sum().cwiseAbs() *
           std::sqrt(real(data.values.rows()) / 6);
  };
  if (scores().maxCoeff() < kMinHint) return {};
  SkewRotation found;
  Rotation& rotation = found.rotation;
  while (!rotation.converged && rotation.iterations++ < kMaxIterations) {
    const Matrix next = nearest_orthogonal(step, context);
    const Eigen::ArrayXd changes = 1 - next.cwiseProduct(w).colwise().sum().array().abs();
    w = next;
    step = skew_step(data.values, w, context);
    // Directions with no skew wander for ever.
    rotation.converged = (changes < options.tolerance || scores().array() <= by_chance).all() &&
                         rotation.iterations > kMaxIterations / 10;
  }
  const Vector skews = scores();
  Indices order = first_indices(size);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return skews[a] > skews[b]; });
  rotation.directions = w(Eigen::indexing::all, order);
  found.skewed = (skews.array() > by_chance).count();
  const Index others = size - found.skewed;
  if (found.skewed == 0 || others < 2) return found;
  const Matrix basis = rotation.directions.rightCols(others);
  const WhiteData rest(product(data.values, basis, context), true, context);
  const Rotation inner = find_rotation(rest, Matrix::Identity(others, others), options, context);
  rotation.directions.rightCols(others) = multiply(basis, inner.directions, context);
  rotation.iterations += inner.iterations;
  rotation.converged = rotation.converged && inner.converged;
  return found;
}

}  // namespace fastlingam
