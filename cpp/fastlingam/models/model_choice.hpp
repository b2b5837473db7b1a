// Choosing among the likelihoods of a table that may be dirty, skewed or incomplete.
#pragma once

#include "fastlingam/models/model.hpp"

namespace fastlingam {

/// Drafts the linear model, and goes on with it if its residuals look independent. Otherwise it
/// also drafts the copula, contaminated and shared-scale models, and completes the one with the
/// best penalised likelihood of the tables as they were given.
SparseFit fit_likeliest_model(const Prepared& given, const Model& model, const Drafter& drafter,
                              Context& context);

}  // namespace fastlingam
