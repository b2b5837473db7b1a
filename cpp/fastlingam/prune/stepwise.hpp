#pragma once

#include "fastlingam/regression/ordered_sample.hpp"

namespace fastlingam {

/// Stepwise selection, at a penalty per edge that adapts to how common weak edges are.
Parents prune_stepwise(const OrderedFactor& factor, const Parents& allowed, Context& context);

}  // namespace fastlingam
