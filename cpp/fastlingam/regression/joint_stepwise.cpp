#include "fastlingam/regression/joint_stepwise.hpp"

#include <cmath>

namespace fastlingam {

void JointStepwise::reset(const Gram& gram, Index target) {
  gram_ = &gram;
  target_ = target;
  rows_ = real(total_rows(gram.samples()));
  fits_.resize(gram.samples().size());
  for (Index g = 0; g < length(fits_); ++g) fits_[g].reset(gram.in_group(g), target);
}

void JointStepwise::add(Index column) {
  for (Stepwise& fit : fits_) fit.add(column);
}

double JointStepwise::residual_variance() const {
  if (fits_.size() == 1) return fits_[0].residual_variance();
  double sum = 0;
  for (Index g = 0; g < length(fits_); ++g) {
    sum += real(gram_->samples()[g].rows()) * std::log(fits_[g].residual_variance());
  }
  return std::exp(sum / rows_);
}

double JointStepwise::joint_partial_r2(Index column) const {
  const Index others = length(parents()) - (fits_[0].has(column) ? 1 : 0);
  double sum = 0;
  for (Index g = 0; g < length(fits_); ++g) {
    const double left = std::max(1 - fits_[g].partial_r2(column), 1e-15);
    sum += effective_rows(gram_->samples()[g].rows(), others) * std::log(left);
  }
  return -std::expm1(sum / rows_);
}

const std::vector<double>& JointStepwise::gains() {
  if (fits_.size() == 1) return fits_[0].gains();
  const double variance = residual_variance();
  gains_.resize(gram_->size());
  for (Index j = 0; j < length(gains_); ++j) {
    gains_[j] = fits_[0].has(j) ? 0 : joint_partial_r2(j) * variance;
  }
  return gains_;
}

void JointStepwise::select_jointly(double least, Index most_parents, const Test& allowed,
                                   const Test& forced) {
  const auto add_best = [&] {
    std::pair<double, Index> best{least, -1};
    for (Index j = 0; j < gram_->size() && length(parents()) < most_parents; ++j) {
      if (j == target_ || fits_[0].has(j) || !allowed(j)) continue;
      const double own = joint_partial_r2(j);
      if (own > best.first) best = {own, j};
    }
    if (best.second >= 0) add(best.second);
    return best.second >= 0;
  };
  const auto grow = [&] {
    const Index before = length(parents());
    while (add_best()) continue;
    return length(parents()) > before;
  };
  const auto drop = [&](Index parent) {
    for (Stepwise& fit : fits_) fit.drop(parent);
  };
  // The effective rows change with the parents, so a column could come and go for ever.
  constexpr int kMaxRounds = 5;
  grow_and_shrink(*this, least, kMaxRounds, grow, drop, forced);
}

}  // namespace fastlingam
