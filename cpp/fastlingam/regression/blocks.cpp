#include "fastlingam/regression/blocks.hpp"

#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "fastlingam/linalg/projection.hpp"
#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/regression/normal_scores.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

/// As quantiles. In this order, any first few knots are spread evenly.
constexpr std::array<double, 5> kKnots{0.5, 0.25, 0.75, 0.125, 0.875};
/// A curve has no more columns than the rows can bear.
constexpr Index kRowsPerColumn = 15;
/// Beyond this share of the rows at either end, a curve goes on as a line.
constexpr double kLinearTail = 0.01;
constexpr double kLargestCount = 0.995;
/// In standard deviations. A noise's size is held constant beyond it.
constexpr double kSpreadReach = 2.5;
/// A variable's odds have a weight for each level and each column of its parents.
constexpr Index kMaxClasses = 100;

double quantile_of(const std::vector<double>& increasing, double level) {
  const double position = level * real(length(increasing) - 1);
  const auto below = static_cast<Index>(position);
  const double above = increasing[std::min(below + 1, length(increasing) - 1)];
  return increasing[below] + (position - real(below)) * (above - increasing[below]);
}

/// Those that add nothing to the ones before them are left out.
Columns<double> orthonormal(const Matrix& given) {
  Columns<double> centred(given.rows(), given.cols());
  for (Index k = 0; k < given.cols(); ++k)
    centred.vector(k) = given.col(k).array() - given.col(k).mean();
  Columns<double> vectors = orthonormal_basis(std::move(centred), 1e-5).vectors;
  for (Index k = 0; k < vectors.cols(); ++k) vectors.vector(k) *= std::sqrt(real(given.rows()));
  return vectors;
}

/// By truncated powers (Hastie, Tibshirani and Friedman 2009, section 5.2.1).
Matrix spline_of(const Vector& x) {
  const std::vector<double> increasing = sorted_copy(x.data(), x.size());
  const double low = quantile_of(increasing, kLinearTail);
  const double high = quantile_of(increasing, 1 - kLinearTail);
  const auto cubic = [&](double knot) {
    return Vector(((x.array() - knot).max(0).cube() - (x.array() - high).max(0).cube()) /
                  (high - knot));
  };
  Matrix columns = x;
  for (const double level : kKnots) {
    const double knot = quantile_of(increasing, level);
    if (knot <= low || knot >= high || (columns.cols() + 1) * kRowsPerColumn > x.size()) continue;
    columns.conservativeResize(Eigen::NoChange, columns.cols() + 1);
    columns.rightCols(1) = cubic(low) - cubic(knot);
  }
  return columns;
}

Vector unit_normal_scores(const Vector& x) {
  const Vector centred = x.array() - x.mean();
  const Vector standardised = centred.normalized() * std::sqrt(real(x.size()));
  Columns<double> scores(x.size(), 1);
  store_normal_scores(standardised.data(), scores, 0);
  return scores.vector(0).normalized() * std::sqrt(real(x.size()));
}

Indices classes_of(const Vector& x) {
  std::vector<double> levels(x.begin(), x.end());
  std::sort(levels.begin(), levels.end());
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  Indices classes(x.size());
  for (Index r = 0; r < x.size(); ++r) {
    classes[r] = std::lower_bound(levels.begin(), levels.end(), x[r]) - levels.begin();
  }
  return classes;
}

/// Rare large counts share a class, and the others are classed by their logarithms.
Vector classed_counts(const Sample& sample, Index j) {
  const Vector standardised = sample.values.vector(j);
  const double cap = quantile_of(sorted_copy(standardised.data(), sample.rows()), kLargestCount);
  const Eigen::ArrayXd counts = sample.mean[j] + sample.scale[j] * standardised.array().min(cap);
  if (counts.minCoeff() < -0.5) throw DataError("column {first} has a negative count", {j});
  return (4 * counts.max(0).log1p()).round();
}

Block block_of(const Sample& sample, Index j, Kind kind, bool curves) {
  Block block;
  if (sample.values.vector(j).isZero(0)) {
    // A resample of a wide table has such columns.
    block.columns = Columns<double>(sample.rows(), 1);
    block.columns.vector(0).setZero();
    return block;
  }
  Vector x = kind == Kind::kCount ? classed_counts(sample, j) : Vector(sample.values.vector(j));
  Index levels = 0;
  if (kind != Kind::kContinuous) {
    block.classes = classes_of(x);
    levels = 1 + *std::max_element(block.classes.begin(), block.classes.end());
    if (levels < 2)
      throw DataError("column {first} has nearly all its rows at one count", {j}, "remove it");
    if (levels > kMaxClasses) {
      throw DataError("column {first} has over " + std::to_string(kMaxClasses) + " levels", {j},
                      "merge some, or take it for continuous");
    }
  }
  if (kind == Kind::kNominal) {
    const Matrix indicators = Matrix::NullaryExpr(
        x.size(), levels - 1, [&](Index r, Index k) { return block.classes[r] == k ? 1.0 : 0.0; });
    block.columns = orthonormal(indicators);
    block.spreads = orthonormal(indicators);
    block.own = block.size();
    return block;
  }
  const Vector scores = unit_normal_scores(x);
  if (kind != Kind::kContinuous) x = scores;
  block.columns = orthonormal(curves ? spline_of(x) : Matrix(x));
  Matrix powers(x.size(), 2);
  powers.col(0) = scores.cwiseMax(-kSpreadReach).cwiseMin(kSpreadReach);
  powers.col(1) = powers.col(0).cwiseAbs2();
  block.spreads = orthonormal(powers);
  return block;
}

}  // namespace

std::vector<Block> blocks_of(const Sample& sample, const std::vector<Kind>& kinds, bool curves,
                             Context& context) {
  if (length(kinds) != sample.cols()) throw std::invalid_argument("each column needs its kind");
  std::vector<Block> blocks(sample.cols());
  context.parallel_for(sample.cols(), 200 * real(sample.rows()),
                       [&](Index j) { blocks[j] = block_of(sample, j, kinds[j], curves); });
  return blocks;
}

}  // namespace fastlingam
