// Wald tests of regression weights, with the order taken as given.
#pragma once

#include "fastlingam/linalg/ordered_graph.hpp"

namespace fastlingam {

/// One place's standardised weights on its parents, and their standard errors.
struct Estimates {
  Vector weights;
  Vector errors;
};

std::vector<Estimates> regression_estimates(const OrderedFactor& factor, const Parents& parents,
                                            Context& context);

/// Every earlier place, for each place from `given` on.
Parents all_earlier(Index places, Index given);

}  // namespace fastlingam
