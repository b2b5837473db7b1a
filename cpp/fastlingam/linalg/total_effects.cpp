#include "fastlingam/linalg/total_effects.hpp"

#include <stdexcept>

namespace fastlingam {

Indices topological_order(const Matrix& weights) {
  const Index size = weights.rows();
  if (weights.cols() < size) throw std::invalid_argument("the matrix has too few columns");
  Indices waiting(size, 0);
  for (Index j = 0; j < size; ++j) {
    for (Index i = 0; i < size; ++i) waiting[i] += weights(i, j) != 0 ? 1 : 0;
  }
  Indices order;
  for (Index i = 0; i < size; ++i) {
    if (waiting[i] == 0) order.push_back(i);
  }
  for (Index done = 0; done < length(order); ++done) {
    for (Index i = 0; i < size; ++i) {
      if (weights(i, order[done]) != 0 && --waiting[i] == 0) order.push_back(i);
    }
  }
  if (length(order) < size) throw std::invalid_argument("the graph has a cycle");
  return order;
}

Matrix total_effects(const Matrix& weights) {
  const Matrix by_effect = weights.transpose();
  Matrix totals = by_effect;
  for (const Index effect : topological_order(weights)) {
    for (Index cause = 0; cause < weights.rows(); ++cause) {
      const double weight = by_effect(cause, effect);
      if (weight != 0) totals.col(effect) += weight * totals.col(cause);
    }
  }
  return totals.transpose();
}

}  // namespace fastlingam
