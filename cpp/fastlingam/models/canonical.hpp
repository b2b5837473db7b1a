// One answer for every layout of a table.
#pragma once

#include "fastlingam/models/model.hpp"

namespace fastlingam {

using PreparedFit = std::function<SparseFit(const Prepared&, const Model&)>;

/// Puts the columns, and unless they are a series the rows, in an order that follows from their
/// values alone, fits them so, and puts the result back. So whatever goes by position inside (a
/// tie, a sample of rows, a random draw, the rounding of a sum) goes by content. Nor does the order
/// depend on the columns' units.
///
/// Each row of a resample comes once, with its count. Under `impute`, empty rows are left out.
SparseFit fit_in_canonical_order(const std::vector<Table>& tables, const Model& model,
                                 const PreparedFit& fit, Context& context);

}  // namespace fastlingam
