// How far a negentropy can move when further variables are regressed out of a residual.
#pragma once

#include <algorithm>

#include "fastlingam/independence/entropy.hpp"

namespace fastlingam {

struct Bounds {
  double low = 0;
  double high = 0;
};

/// The distance between a standardised variable and its standardised residual, as a root mean
/// square, if the regression leaves this share of the variance.
inline double distance_to_residual(double variance_share) {
  return std::sqrt(2 * std::abs(1 - std::sqrt(variance_share)));
}

/// Bounds on the negentropy of any standardised variable within `distance` of one with this shape.
inline Bounds negentropy_within(const Shape& shape, double distance) {
  // By Cauchy and Schwarz; docs/bounds.md derives the two slopes.
  const double tail_reach = 0.44 * distance;
  const double skew_reach = 0.73 * distance;
  const auto moved = [&](double sign) {
    return Shape(std::max(0.0, std::abs(shape.tail) + sign * tail_reach),
                 std::max(0.0, std::abs(shape.skew) + sign * skew_reach))
        .negentropy();
  };
  return {moved(-1), moved(1)};
}

}  // namespace fastlingam
