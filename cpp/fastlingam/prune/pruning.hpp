#pragma once

#include "fastlingam/linalg/ordered_graph.hpp"

namespace fastlingam {

enum class Pruning : char { kNone, kAdaptiveLasso };

struct PruneOptions {
  Pruning method = Pruning::kAdaptiveLasso;
};

/// Chooses each place's parents among the `allowed` ones.
Parents prune(const OrderedSample& ordered, const Parents& allowed, const PruneOptions& options,
              Context& context);

}  // namespace fastlingam
