// Subspace iteration (Halko, Martinsson and Tropp 2011), which needs no Gram matrix.
#include "fastlingam/factors/components.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/linalg/projection.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

constexpr Index kSpare = 6;
constexpr int kRounds = 4;

/// As many as `width` allows, all the way down.
Components iterate(const Columns<double>& values, Index width, const Columns<double>& start,
                   Context& context) {
  Columns<double> block(values.rows(), width);
  for (Index k = 0; k < width; ++k) {
    Random random(0, k);
    for (Index r = 0; r < values.rows(); ++r) {
      block.col(k)[r] = k < start.cols() ? start.col(k)[r] : random.uniform() - 0.5;
    }
  }
  for (int round = 0; round < kRounds; ++round) {
    block =
        orthonormal_basis(product(values, cross_product(values, block, context), context)).vectors;
  }
  if (block.cols() == 0) return {std::move(block), Vector()};
  const Columns<double> loadings =
      copy_columns(table_of(cross_product(values, block, context)), context);
  // The singular vectors of a positive definite matrix are its eigenvectors.
  Matrix turn = principal_axes(cross_product(loadings, loadings, context), context);
  const Vector variances = turn.colwise().norm() / real(values.rows());
  turn.colwise().normalize();
  return {product(block, turn, context), variances};
}

Index count_above(const Components& found, double least) {
  return (found.variances.array() > least).count();
}

Components first_of(const Components& found, Index count, Context& context) {
  return {copy_columns(middle_columns(found.scores.table(), 0, count), context),
          found.variances.head(count)};
}

}  // namespace

Components leading_components(const Columns<double>& values, Index count, double least,
                              const Columns<double>& start, Context& context) {
  const Index most = std::min({count + kSpare, values.rows(), values.cols()});
  // Most tables have few, so the block grows only when it turns out to be full.
  const Index few = std::min(most, start.cols() + 2 * kSpare);
  Components found = iterate(values, few, start, context);
  if (few < most && count_above(found, least) > few - kSpare) {
    found = iterate(values, most, found.scores, context);
  }
  return first_of(found, std::min(count, count_above(found, least)), context);
}

Components outstanding_components(const Columns<double>& values, double margin,
                                  const Columns<double>& start, Context& context) {
  const double edge = square(1 + std::sqrt(real(values.cols()) / real(values.rows())));
  const Index most = std::min({kMaxFactors, values.rows() / 5, values.cols() / 5});
  return leading_components(values, most, margin * edge, start, context);
}

}  // namespace fastlingam
