#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// The leading principal axes of a sample in its own units, each as long as its standard deviation.
/// The work follows the shorter side of the table. Throws if it has fewer dimensions than that.
Matrix leading_axes(Sample& sample, Index count, Context& context);

}  // namespace fastlingam
