#pragma once

#include "fastlingam/models/fit.hpp"

namespace fastlingam {

struct ResitOptions {
  /// An edge goes if the residual without it passes for independent at this level.
  double level = 0.01;
  /// Fits a target to some predictors, and returns its predictions for those rows.
  std::function<Vector(const Matrix& predictors, const Vector& target)> regressor = {};
};

/// Regression with subsequent independence test (Peters, Mooij, Janzing and Schölkopf 2014,
/// algorithm 1). Effects may be curved, so each edge has the weight 1.
SparseFit fit_resit(const Table& table, const ResitOptions& options, const Knowledge& knowledge,
                    Context& context);

}  // namespace fastlingam
