// How far a graph's residuals are from being independent of their causes.
#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

enum class Misfit : char {
  kNone,
  /// Some residual depends on a cause, or on its residual. About 1% of clean fits have this.
  kLocal,
  /// Besides, at most edges it depends on the cause.
  kWidespread
};

/// `residual` gives that of a group and a variable as a padded column, on any thread.
Misfit misfit_of(const Samples& samples, const std::function<const double*(Index, Index)>& residual,
                 const SparseGraph& graph, Context& context);

}  // namespace fastlingam
