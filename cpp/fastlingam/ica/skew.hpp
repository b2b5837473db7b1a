// A second contrast, for skewed noise to which tanh is nearly blind, such as counts.
#pragma once

#include "fastlingam/ica/fixed_point.hpp"

namespace fastlingam {

struct SkewRotation {
  Rotation rotation;
  /// The first so many components were found by their skew, and the others by tanh.
  Index skewed = 0;
};

/// Starts from a rotation by tanh. It finds no skewed component unless their skew is beyond
/// `by_chance` standard errors.
SkewRotation rotate_by_skew(const WhiteData& data, const Matrix& directions, double by_chance,
                            const FastIcaOptions& options, Context& context);

}  // namespace fastlingam
