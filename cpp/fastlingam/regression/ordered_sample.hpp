#pragma once

#include "fastlingam/regression/least_squares.hpp"

namespace fastlingam {

/// The parents of each position in an order, as increasing lists of earlier positions.
using Parents = std::vector<Indices>;

/// A sample's columns in causal order. The first `exogenous` have no equation: they are past
/// values.
struct OrderedSample {
  const Sample& sample;
  Indices columns;
  Index exogenous;
  OrderedFactor factor;
  /// These are by the positions of an effect and a cause, and empty if there is nothing to say: the
  /// edges that knowledge forbids, and what the variance of each weight must be multiplied by.
  Mask forbidden = {};
  Matrix inflation = {};
};

/// The earlier positions that are not forbidden, for each position from `exogenous` on.
inline Parents allowed_parents(Index positions, Index exogenous, const Mask& forbidden) {
  Parents allowed(positions);
  for (Index position = exogenous; position < positions; ++position) {
    allowed[position].reserve(position);
    for (Index earlier = 0; earlier < position; ++earlier) {
      if (forbidden.size() == 0 || !forbidden(position, earlier))
        allowed[position].push_back(earlier);
    }
  }
  return allowed;
}

/// The rough time in nanoseconds of work on one position's regression.
inline double regression_cost(Index positions) { return 1500 + 0.3 * square(real(positions)); }

}  // namespace fastlingam
