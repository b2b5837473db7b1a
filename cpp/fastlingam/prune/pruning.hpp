#pragma once

#include <cstdint>

#include "fastlingam/regression/ordered_sample.hpp"
#include "fastlingam/stats/correction.hpp"

namespace fastlingam {

enum class Pruning : char { kNone, kAdaptiveLasso, kStepwise, kWald, kModelFit, kResampling };

struct PruneOptions {
  Pruning method = Pruning::kAdaptiveLasso;
  double lasso_power = 1;
  /// The rest are for the methods that test.
  double alpha = 0.05;
  Correction correction = Correction::kNone;
  std::uint64_t seed = 0;
  /// If not empty, entry (i, j) is the Wald statistic for column j's effect on column i, to use
  /// instead of the regressions'.
  Matrix wald_statistics;
  /// Whether the edges will be tested after the fit. A bootstrap draw is spared the preparations.
  bool for_tests = true;
};

/// Chooses each position's parents among the `allowed` ones.
Parents prune(const OrderedSample& ordered, const Parents& allowed, const PruneOptions& options,
              Context& context);

}  // namespace fastlingam
