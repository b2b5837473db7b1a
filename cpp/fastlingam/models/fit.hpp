// What every model takes and returns.
#pragma once

#include <cstdint>

#include "fastlingam/models/equations.hpp"

namespace fastlingam {

struct Settings {
  Knowledge knowledge;
  PruneOptions pruning;
  std::uint64_t seed = 0;
};

struct Fit {
  Indices order;
  /// One per table.
  std::vector<Equations> groups;
};

}  // namespace fastlingam
