#pragma once

#include "fastlingam/models/autoregression.hpp"
#include "fastlingam/models/fit.hpp"

namespace fastlingam {

struct MovingAverageOptions {
  /// As the members of VarOptions. If the weights are given, so are the autoregression's.
  Index lags = 1;
  Index most_iterations = 100;
  std::optional<Matrix> given_weights = std::nullopt;
};

struct VarOptions {
  /// The number of lags, or under a criterion the most to try.
  Index lags = 1;
  Criterion criterion = Criterion::kBic;
  /// Given the order, choose the edges of all lags again together, by these options.
  std::optional<PruneOptions> pruning = PruneOptions();
  /// If not empty, the matrices M_1 ... M_k side by side, to use instead of estimating them.
  Matrix given_weights;
  /// Makes the model a VARMA-LiNGAM.
  std::optional<MovingAverageOptions> moving_average = std::nullopt;
};

/// Fits the instantaneous effects to a table of residuals.
using ResidualModel = std::function<SparseFit(const Table&, Context&)>;

/// VAR-LiNGAM (Hyvärinen, Shimizu and Hoyer 2008, section 3.1). The weights of the result are
/// B_0 ... B_k side by side. Of the settings, only the knowledge counts.
SparseFit fit_var(const Series& series, const VarOptions& options,
                  const ResidualModel& instantaneous, const Settings& settings, Context& context);

}  // namespace fastlingam
