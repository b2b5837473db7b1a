// The check that spares a clean table all other likelihoods.
#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// Whether the two ends of edges have large residuals together too often, or a few values make up
/// most of a column's variance. A true shock passes on to the effects, and leaves their residuals
/// alone. An error does not.
///
/// `residual` gives a variable's as a padded column, on any thread. Beyond the variables, the
/// graph's columns are their past values if `is_series`.
bool shows_outliers(const Sample& sample, const std::function<const double*(Index)>& residual,
                    const SparseGraph& graph, bool is_series, Context& context);

}  // namespace fastlingam
