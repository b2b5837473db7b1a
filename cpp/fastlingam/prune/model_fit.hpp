#pragma once

#include "fastlingam/regression/ordered_sample.hpp"

namespace fastlingam {

struct EdgePosition {
  Index effect;
  Index cause;
};

/// Algorithm D of Shimizu et al. (2006). Goes through the `doubtful` edges, and drops each one
/// unless that worsens the fit at `step_level` or leaves a graph that is rejected at `fit_level`.
Parents prune_by_model_fit(const OrderedSample& ordered, const Parents& allowed,
                           const std::vector<EdgePosition>& doubtful, double step_level,
                           double fit_level, Context& context);

}  // namespace fastlingam
