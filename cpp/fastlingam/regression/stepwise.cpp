#include "fastlingam/regression/stepwise.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/linalg/columns.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {

void Stepwise::reset(const Correlations& correlations, Index target) {
  correlations_ = &correlations;
  target_ = target;
  size_ = correlations.size();
  parents_.clear();
  outside_.assign(whole_vectors(size_), 1);
  outside_[target] = 0;
  directions_.clear();
  variances_.assign(whole_vectors(size_), 1);
  covariances_.assign(whole_vectors(size_), 0);
  std::copy_n(correlations.column(target), size_, covariances_.begin());
}

double* Stepwise::spare_direction() {
  if (storage_.size() == parents_.size()) storage_.emplace_back();
  std::vector<double>& spare = storage_[parents_.size()];
  spare.resize(whole_vectors(size_));
  std::fill(spare.begin() + size_, spare.end(), 0);
  return spare.data();
}

void Stepwise::add(Index column) {
  const Kernels& kernel = kernels();
  double* direction = spare_direction();
  std::copy_n(correlations_->column(column), size_, direction);
  for (const Index parent : parents_) direction[parent] = 0;
  weights_.clear();
  for (double* earlier : directions_) weights_.push_back(std::exchange(earlier[column], 0));
  kernel.subtract_sum(direction, directions_.data(), weights_.data(), length(weights_),
                      length(variances_), direction);
  const double scale = 1 / std::sqrt(std::max(variances_[column], kMinVariance));
  variances_[column] = covariances_[column] = 0;
  kernel.project_out(direction, scale, 1, direction[target_] * scale, length(variances_),
                     variances_.data(), covariances_.data());
  directions_.push_back(direction);
  parents_.push_back(column);
  outside_[column] = 0;
}

double Stepwise::largest_gain(const std::vector<double>& among) {
  gains_.resize(variances_.size());
  return kernels().scaled_ratios(covariances_.data(), variances_.data(), among.data(), kMinVariance,
                                 length(gains_), gains_.data());
}

const std::vector<double>& Stepwise::gains() {
  largest_gain(outside_);
  return gains_;
}

bool Stepwise::grow(double least, Index most_parents) {
  const Index before = length(parents_);
  while (length(parents_) < most_parents && variances_[target_] > kMinVariance) {
    const double gain = largest_gain(allowed_);
    if (gain <= least * variances_[target_]) break;
    const Index best = std::find(gains_.begin(), gains_.end(), gain) - gains_.begin();
    add(best);
    allowed_[best] = 0;
  }
  return length(parents_) > before;
}

// A reflection of the directions leaves the last as the only one that has the parent in it.
void Stepwise::drop(Index parent) {
  const Kernels& kernel = kernels();
  const Index size = length(variances_);
  const Index last = length(parents_) - 1;
  double inflation = 0;
  for (const double* direction : directions_) inflation += square(direction[parent]);
  weights_.clear();
  for (const double* direction : directions_) {
    weights_.push_back(direction[parent] / std::sqrt(inflation));
  }
  double* lost = spare_direction();
  std::fill_n(lost, size_, 0);
  kernel.subtract_sum(lost, directions_.data(), weights_.data(), last + 1, size, lost);
  const double sign = std::copysign(1.0, weights_[last]);
  double* axis = directions_[last];
  kernel.axpy(-sign, lost, axis, size);
  for (Index k = 0; k < last; ++k) {
    kernel.axpy(-sign * weights_[k] / (1 + std::abs(weights_[last])), axis, directions_[k], size);
  }
  const double own_weight = weight(parent);
  kernel.project_out(lost, 1, -1, lost[target_], size, variances_.data(), covariances_.data());
  variances_[parent] = 1 / inflation;
  covariances_[parent] = own_weight / inflation;

  directions_.pop_back();
  outside_[parent] = 1;
  parents_.erase(std::find(parents_.begin(), parents_.end(), parent));
  const double* correlations = correlations_->column(parent);
  for (double* direction : directions_) {
    double sum = 0;
    for (const Index other : parents_) sum += direction[other] * correlations[other];
    direction[parent] = sum;
  }
}

}  // namespace fastlingam
