// Pairs of columns that are each mostly one value, such as rare counts.
#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// Two such columns correlate strongly as soon as their other values meet in a row or two. The sum
/// of their products then has Poisson's tail, and not the Gaussian one that the penalty allows for.
class RareValues {
 public:
  RareValues(const Samples& samples, Context& context);

  /// Whether their correlation owes its look to that, and has less evidence than `penalty`.
  bool meet_by_chance(Index first, Index second, double penalty) const;

 private:
  const Samples& samples_;
  /// By column and group: its skewness if it is mostly one value, and otherwise 0.
  Matrix skews_;
};

}  // namespace fastlingam
