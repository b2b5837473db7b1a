#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

enum class Correction : char { kNone, kBonferroni, kHolm, kHochberg, kBenjaminiHochberg };

/// P-values adjusted for the number of tests: reject where the result is at most the level.
/// The `unlisted` tests count too, as if their p-values were 1.
Vector adjust_p_values(const Vector& p_values, Correction correction, Index unlisted = 0);

}  // namespace fastlingam
