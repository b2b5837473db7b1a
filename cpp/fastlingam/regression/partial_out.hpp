#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

struct PartialledOut {
  /// One column for each target, and one row for each predictor.
  Matrix slopes;
  Matrix residuals;
};

/// Regresses each target on all the predictors and a constant. Unlike the regressions of a Sample,
/// it takes constant and dependent predictors, and then gives the slopes of least length.
PartialledOut partial_out(const Table& predictors, const Table& targets, Context& context);

}  // namespace fastlingam
