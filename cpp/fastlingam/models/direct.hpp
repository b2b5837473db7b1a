#pragma once

#include "fastlingam/models/fit.hpp"

namespace fastlingam {

struct DirectOptions {
  /// Use the kernel generalised variance instead of the likelihood ratio.
  bool kernel = false;
  /// Order only this many variables; 0 means all.
  Index n_ordered = 0;
};

/// Each table's checked_sample.
std::vector<Sample> checked_samples(const std::vector<Table>& tables, bool with_correlations,
                                    Context& context);

/// DirectLiNGAM (Shimizu et al. 2011). Several tables share one order (Shimizu 2012).
SparseFit fit_direct(const std::vector<Table>& tables, const DirectOptions& options,
                     const Settings& settings, Context& context);

}  // namespace fastlingam
