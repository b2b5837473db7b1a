#pragma once

#include "fastlingam/models/equations.hpp"

namespace fastlingam {

/// Widens the standard errors, since a filled cell is no observation. If a share c of an equation's
/// rows is complete, those alone would multiply the variance by 1 / c, and one random fill of the
/// others adds at most 1 - c.
void discount_filled_cells(const Observed& observed, SparseEquations& equations, Context& context);

}  // namespace fastlingam
