// A table of thousands of measured columns always has some that say nothing of their own.
#pragma once

#include "fastlingam/models/model.hpp"

namespace fastlingam {

using SearchFit = std::function<SparseFit(const std::vector<Table>&, const Model&, Dependence)>;

/// A stepwise search does if a table is wide, or has 100 variables or any covariates. Otherwise
/// they are an error. `rows` are those of the shortest table.
bool leaves_out_redundant_columns(const Model& model, Index rows, Index columns);

/// They get no edges, and come last in the order.
SparseFit fit_without_redundant_columns(const std::vector<Table>& tables, const Model& model,
                                        const SearchFit& fit, Context& context);

}  // namespace fastlingam
