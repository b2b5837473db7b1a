#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

enum class Correction : char { kNone, kBonferroni, kHolm, kHochberg, kBenjaminiHochberg };

/// P-values adjusted for the number of tests: reject where the result is at most the level.
Vector adjust_p_values(const Vector& p_values, Correction correction);

}  // namespace fastlingam
