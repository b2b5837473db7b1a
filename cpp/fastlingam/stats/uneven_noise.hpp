// Standard errors for noise whose size depends on the causes, as in calm and wild spells.
#pragma once

#include "fastlingam/regression/ordered_sample.hpp"

namespace fastlingam {

/// For each position's regression on all earlier ones, the ratio of each weight's HC3 variance
/// (MacKinnon and White 1985) to its plain one, and at least 1. It is empty unless the sizes of the
/// residuals clearly follow those of earlier columns.
Matrix variance_inflation(const OrderedSample& ordered, Context& context);

}  // namespace fastlingam
