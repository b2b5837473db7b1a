#include "fastlingam/regression/joint_stepwise.hpp"

#include <cmath>

namespace fastlingam {

void JointStepwise::reset(const Gram& local, Index target) {
  local_ = &local;
  target_ = target;
  rows_ = real(total_rows(local.samples()));
  fits_.resize(local.samples().size());
  for (Index g = 0; g < length(fits_); ++g) fits_[g].reset(local.in_group(g), target);
}

void JointStepwise::add(Index column) {
  for (Stepwise& fit : fits_) fit.add(column);
}

double JointStepwise::residual_variance() const {
  if (fits_.size() == 1) return fits_[0].residual_variance();
  double sum = 0;
  for (Index g = 0; g < length(fits_); ++g) {
    sum += real(local_->samples()[g].rows()) * std::log(fits_[g].residual_variance());
  }
  return std::exp(sum / rows_);
}

double JointStepwise::joint_partial_r2(Index column) const {
  const Index others = length(parents()) - (fits_[0].has(column) ? 1 : 0);
  double sum = 0;
  for (Index g = 0; g < length(fits_); ++g) {
    const double left = std::max(1 - fits_[g].partial_r2(column), 1e-15);
    sum += effective_rows(local_->samples()[g].rows(), others) * std::log(left);
  }
  return -std::expm1(sum / rows_);
}

const std::vector<double>& JointStepwise::gains() {
  if (fits_.size() == 1) return fits_[0].gains();
  const double variance = residual_variance();
  gains_.resize(local_->size());
  for (Index j = 0; j < length(gains_); ++j) {
    gains_[j] = fits_[0].has(j) ? 0 : joint_partial_r2(j) * variance;
  }
  return gains_;
}

void JointStepwise::select_jointly(double least, Index most_parents, const Test& allowed,
                                   const Test& forced) {
  const auto grow = [&] {
    std::pair<double, Index> best{least, -1};
    for (Index j = 0; j < local_->size() && length(parents()) < most_parents; ++j) {
      if (j == target_ || fits_[0].has(j) || !allowed(j)) continue;
      const double own = joint_partial_r2(j);
      if (own > best.first) best = {own, j};
    }
    if (best.second >= 0) add(best.second);
    return best.second >= 0;
  };
  const auto shrink = [&] {
    std::pair<double, Index> worst{least, -1};
    for (const Index parent : parents()) {
      const double own = joint_partial_r2(parent);
      if (own <= worst.first && !forced(parent)) worst = {own, parent};
    }
    for (Index g = 0; worst.second >= 0 && g < length(fits_); ++g) fits_[g].drop(worst.second);
    return worst.second >= 0;
  };
  // The effective rows change with the parents, so a column could come and go for ever.
  constexpr int kMaxRounds = 5;
  for (int round = 0; round < kMaxRounds; ++round) {
    while (grow()) continue;
    if (!shrink()) return;
    while (shrink()) continue;
  }
}

}  // namespace fastlingam
