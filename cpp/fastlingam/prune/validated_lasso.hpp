#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// Each variable's parents among those before it, by the adaptive lasso with five-fold
/// cross-validation, as scikit-learn's LassoLarsCV chooses. Its weights are the least-squares
/// coefficients of least norm, so it takes more columns than rows. The sample needs its
/// correlations, and at least ten rows.
std::vector<Indices> validated_lasso(const Sample& sample, const Indices& order, Context& context);

}  // namespace fastlingam
