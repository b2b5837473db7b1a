#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

struct HighDimOptions {
  /// The most variables to condition on: the paper's J.
  Index most_parents = 3;
  /// The order of the moments: its K.
  Index moment = 4;
  /// An ancestor stays a possible parent while its statistic is over this share of a root's.
  double cutoff = 0.5;
  /// If false, it finds only the order.
  bool with_weights = true;
};

/// The order of Wang and Drton (2020), as the lingam package finds it: from the columns as they
/// are, not centred, and with one conditioning set for each variable in each step.
Indices moment_order(const Columns<double>& x, const HighDimOptions& options, Context& context);

}  // namespace fastlingam
