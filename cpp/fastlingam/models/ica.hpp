#pragma once

#include "fastlingam/models/fit.hpp"

namespace fastlingam {

enum class IcaOrdering : char { kAuto, kExact, kThreshold, kUnmixing, kMixing };

struct IcaOptions {
  IcaOrdering ordering = IcaOrdering::kAuto;
  Index max_iterations = 1000;
};

/// ICA-LiNGAM (Shimizu et al. 2006, Algorithm A).
SparseFit fit_ica(const Table& table, const IcaOptions& options, const Settings& settings,
                  Context& context);

struct IcaStability {
  /// One per start. The first is that of fit_ica.
  std::vector<Indices> orders;
  /// How many starts gave each edge.
  Eigen::MatrixXi edge_counts;
  Index converged = 0;
};

IcaStability ica_stability(const Table& table, Index starts, const IcaOptions& options,
                           const Settings& settings, Context& context);

}  // namespace fastlingam
