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
};

/// The rough time in nanoseconds of work on one place's regression.
inline double regression_cost(Index places) { return 1500 + 0.3 * square(real(places)); }

}  // namespace fastlingam
