// The bottom-up search of ParceLiNGAM (Tashiro, Shimizu, Hyvärinen and Washio 2014).
#pragma once

#include <functional>
#include <optional>

#include "fastlingam/graph/knowledge.hpp"
#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

struct ParceOptions {
  double level = 0.1;
  /// If set, independent means an F-correlation under this, in place of HSIC's test.
  std::optional<double> most_f_correlation = std::nullopt;
  /// If set, it predicts a centred target from centred predictors, in place of least squares.
  std::function<Vector(const Matrix& predictors, const Vector& target)> regressor = {};
};

/// The end of the causal order: as many variables as can be shown to be sinks of those before.
Indices parce_sinks(const Sample& sample, const ParceOptions& options, const Knowledge& knowledge,
                    Context& context);

}  // namespace fastlingam
