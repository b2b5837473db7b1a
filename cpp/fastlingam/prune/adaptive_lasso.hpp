#pragma once

#include "fastlingam/regression/least_squares.hpp"

namespace fastlingam {

/// The adaptive lasso (Zou 2006): weights each predictor by a `power` of the size of its
/// least-squares coefficient, follows the lasso path (Efron et al. 2004) and keeps the knot with
/// the best BIC. Returns the predictors kept, in their given order.
Indices adaptive_lasso(const OrderedFactor& factor, Index target, const Indices& predictors,
                       double power, Context& context);

}  // namespace fastlingam
