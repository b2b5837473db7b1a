#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// For each centred column, the p-value of a portmanteau test that its first `lags`
/// autocorrelations are zero. Each is scaled by its own spread (Lobato, Nankervis and Savin 2001),
/// so that bursts of volatility do not count. The rows are runs of the given `lengths`, and no pair
/// crosses from one run to the next. `fitted` degrees of freedom are taken off. With
/// `allows_counts` it also keeps its level on flags and rare counts.
Vector autocorrelation_p_values(const Columns<double>& columns, const Indices& lengths, Index lags,
                                Index fitted, bool allows_counts, Context& context);

}  // namespace fastlingam
