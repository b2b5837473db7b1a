#pragma once

#include "fastlingam/models/fit.hpp"

namespace fastlingam {

struct DirectOptions {
  /// Use the kernel generalised variance instead of the likelihood ratio.
  bool kernel = false;
  /// Order only this many variables; 0 means all.
  Index n_ordered = 0;
  /// If false, the kernel's width is in the data's own units, as in Shimizu (2012).
  bool standardize = true;
};

/// Each table's checked_sample.
std::vector<Sample> checked_samples(const std::vector<Table>& tables, bool with_correlations,
                                    Context& context, Index covariates = 0);

/// DirectLiNGAM (Shimizu et al. 2011). Several tables share one order (Shimizu 2012).
///
/// The published method reads each absent path as an order. Where that says more than the claims
/// do, the order is also found without it, and the clearly likelier graph is taken.
SparseFit fit_direct(const std::vector<Table>& tables, const DirectOptions& options,
                     const Settings& settings, Context& context);

}  // namespace fastlingam
