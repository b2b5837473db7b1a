// Hidden factors, fitted with the graph.
#pragma once

#include "fastlingam/models/canonical.hpp"

namespace fastlingam {

/// Finds each row's factor scores, by turns with drafts of the graph, and then fits the tables with
/// those as further covariates. Tables without factors go to `fit` as they are.
SparseFit fit_with_factors(const Prepared& given, const Model& model, const PreparedFit& fit,
                           Context& context);

}  // namespace fastlingam
