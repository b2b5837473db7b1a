#pragma once

#include <cstdint>

#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// How much log-likelihood the rows' classes gain from a centred predictor x, if class k has odds
/// proportional to exp(a_k + b x levels[k]). For two classes that is logistic regression, and for
/// more, the tilted family of Rathouz and Gao (2009). The predictor is binned, so one pass over the
/// rows is enough.
double tilt_gain(const Vector& predictor, const std::vector<std::uint8_t>& classes,
                 const Vector& levels, Context& context);

}  // namespace fastlingam
