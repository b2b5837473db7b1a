// A second test of edges, for equations in which the model does not hold.
#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// The parents that still matter once each column is replaced by its normal scores, with HC3 errors
/// (MacKinnon and White 1985) and twice BIC's penalty. A curved relation or uneven noise recruits
/// parents that only straighten it, and those fail. So do weak true ones, which is why equations
/// that hold are spared. Both lists are of columns in increasing order.
Indices retested_parents(const Sample& sample, Index target, Indices parents,
                         const Indices& required, Context& context);

}  // namespace fastlingam
