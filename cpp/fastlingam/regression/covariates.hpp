// Columns that every equation may use. Regressing them out first changes no other weight (Frisch
// and Waugh 1933).
#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// What least squares on the covariates leaves of each column, standardised again. The means stay.
/// A column that they give exactly becomes constant. They may be dependent, or constant.
Sample adjusted(Sample sample, const Table& covariates, Context& context);

/// The table's columns but its last `covariates`, standardised and adjusted for those.
Sample adjusted_sample(const Table& table, Index covariates, Constants constants, Context& context);

/// A copy with each NaN at the mean of its column, or at 0.
Columns<double> filled_with_means(const Table& table, Context& context);

/// As adjusted_sample, for a first look at any table: it may have NaN, and constant columns.
Sample rough_sample(const Table& table, Index covariates, Context& context);

/// What the covariates add to each equation: a row for each variable, in the data's units.
Matrix covariate_weights(const Adjustment& adjustment, const SparseGraph& graph);

}  // namespace fastlingam
