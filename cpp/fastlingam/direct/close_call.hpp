#pragma once

#include "fastlingam/direct/pooled_measure.hpp"

namespace fastlingam {

struct BoundedHarm {
  Pair pair;
  Bounds harm;
  bool exact = false;
};

/// The position of the list with the least sum of exact harms; ties go to the first. It replaces
/// the widest bounds by exact values, and stops as soon as one sum lies below the others.
Index least_total_harm(std::vector<std::vector<BoundedHarm>> lists, const PooledMeasure& measure,
                       Context& context);

}  // namespace fastlingam
