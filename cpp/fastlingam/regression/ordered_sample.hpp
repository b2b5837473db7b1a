#pragma once

#include "fastlingam/regression/least_squares.hpp"

namespace fastlingam {

/// The parents of each place in an order, as increasing lists of earlier places.
using Parents = std::vector<Indices>;

/// A sample's columns in causal order. The first `given` have no equation: they are past values.
struct OrderedSample {
  const Sample& sample;
  Indices columns;
  Index given;
  OrderedFactor factor;
  /// These are by the places of an effect and a cause, and empty if there is nothing to say: the
  /// edges that knowledge forbids, and what the variance of each weight must be multiplied by.
  Mask forbidden = {};
  Matrix inflation = {};
};

/// The earlier places that are not forbidden, for each place from `given` on.
inline Parents allowed_parents(Index places, Index given, const Mask& forbidden) {
  Parents allowed(places);
  for (Index place = given; place < places; ++place) {
    allowed[place].reserve(place);
    for (Index earlier = 0; earlier < place; ++earlier) {
      if (forbidden.size() == 0 || !forbidden(place, earlier)) allowed[place].push_back(earlier);
    }
  }
  return allowed;
}

/// The rough time in nanoseconds of work on one place's regression.
inline double regression_cost(Index places) { return 1500 + 0.3 * square(real(places)); }

}  // namespace fastlingam
