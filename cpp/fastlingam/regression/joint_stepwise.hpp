// Choosing the same parents in several groups, each with weights of its own.
#pragma once

#include "fastlingam/regression/gram.hpp"
#include "fastlingam/regression/stepwise.hpp"

namespace fastlingam {

/// One Stepwise for each group, all in step. It answers as a single regression on all the rows
/// would if it had their summed likelihood.
class JointStepwise {
 public:
  void reset(const Gram& gram, Index target);
  void add(Index column);

  const Indices& parents() const { return fits_[0].parents(); }
  double residual_variance() const;
  double partial_r2(Index column) const {
    return fits_.size() == 1 ? fits_[0].partial_r2(column) : joint_partial_r2(column);
  }
  const std::vector<double>& gains();

  template <class Allowed, class Forced>
  void select(double least, Index most_parents, const Allowed& allowed, const Forced& forced) {
    if (fits_.size() == 1) return fits_[0].select(least, most_parents, allowed, forced);
    select_jointly(least, most_parents, allowed, forced);
  }

 private:
  using Test = std::function<bool(Index)>;

  double joint_partial_r2(Index column) const;
  void select_jointly(double least, Index most_parents, const Test& allowed, const Test& forced);

  std::vector<Stepwise> fits_;
  const Gram* gram_ = nullptr;
  Index target_ = 0;
  double rows_ = 0;
  std::vector<double> gains_;
};

/// The rows' worth of evidence that a group has on one more parent, when it has `parents` already.
/// With it, an accident gains as much in a small group as in a large one.
inline double effective_rows(Index rows, Index parents) {
  return std::max(real(rows - parents) - 2.5, 0.5);
}

}  // namespace fastlingam
