#include "fastlingam/order/moment_order.hpp"

#include <Eigen/Cholesky>
#include <cmath>

#include "fastlingam/order/slot_set.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

/// The published statistics start here, so none is ever larger.
constexpr double kCeiling = 1e5;

/// The product of this with a column is the paper's tau for the effect on it of v, given the
/// others.
Vector contrast_of(const Columns<double>& x, const Matrix& gram, Index v, const Indices& given,
                   Index moment) {
  Vector residual = x.vector(v);
  if (!given.empty()) {
    const Vector weights = Matrix(gram(given, given)).ldlt().solve(Vector(gram(given, v)));
    for (Index k = 0; k < length(given); ++k) {
      kernels().axpy(-weights[k], x.col(given[k]), residual.data(), x.rows());
    }
  }
  Vector power = Vector::Ones(x.rows());
  for (Index k = 1; k < moment && power.allFinite(); ++k) power.array() *= residual.array();
  return (power * residual.squaredNorm() - residual * power.dot(residual)) / square(real(x.rows()));
}

}  // namespace

Indices moment_order(const Columns<double>& x, const HighDimOptions& options, Context& context) {
  const Index size = x.cols();
  const Matrix gram = cross_product(x, x, context);
  // Column v has the least statistic so far of v against each other variable.
  Matrix least = Matrix::Constant(size, size, kCeiling);
  least.diagonal().setZero();
  Indices order;
  Indices remaining = first_indices(size);
  SlotSet ordered;
  double cutoff = 0;
  Progress progress(context, size - 1);
  for (; length(remaining) > 1; progress.advance()) {
    Vector largest(length(remaining));
    context.parallel_for(
        largest.size(), 2e3 + real(size) * (20 + 0.2 * real(x.rows())), [&](Index k) {
          const Index v = remaining[k];
          Indices given;
          Indices tested = remaining;
          if (!order.empty()) {
            SlotSet strong;
            for (Index j = 0; j < size; ++j) {
              if (least(j, v) > cutoff) strong.add(j);
            }
            const Indices others =
                ordered.intersection(strong).with(order.back()).items_without(order.back());
            const auto split = others.begin() + std::min(length(others), options.most_parents - 1);
            given = joined<Index>({{order.back()}, {others.begin(), split}});
            tested.push_back(order.back());
            tested.insert(tested.end(), split, others.end());
          }
          const Vector contrast = contrast_of(x, gram, v, given, options.moment);
          for (const Index j : tested) {
            least(j, v) =
                std::min(least(j, v), std::abs(kernels().dot(contrast.data(), x.col(j), x.rows())));
          }
          largest[k] = least(remaining, v).maxCoeff();
        });
    const Index root = std::min_element(largest.begin(), largest.end()) - largest.begin();
    cutoff = std::max(cutoff, options.cutoff * largest[root]);
    order.push_back(remaining[root]);
    ordered.add(order.back());
    remaining.erase(remaining.begin() + root);
  }
  return joined<Index>({order, remaining});
}

}  // namespace fastlingam
