#pragma once

#include "fastlingam/models/fit.hpp"

namespace fastlingam {

/// The graph is the edges that the knowledge lists as required. It must forbid all others.
struct KnownOptions {};

/// Least squares on a graph that the caller gives.
SparseFit fit_known(const Table& table, const Settings& settings, Context& context);

}  // namespace fastlingam
