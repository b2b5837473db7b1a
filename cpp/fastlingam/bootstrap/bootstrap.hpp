#pragma once

#include "fastlingam/bootstrap/resampler.hpp"
#include "fastlingam/models/model.hpp"

namespace fastlingam {

struct Draw {
  /// One per group.
  std::vector<SparseGraph> groups;
  /// How many degenerate resamples were thrown away before this one.
  Index attempt = 0;
  bool converged = true;
};

/// The rows drawn from each pool. They depend on these arguments alone.
std::vector<Indices> drawn_rows(std::uint64_t seed, Index draw, Index attempt,
                                const Indices& pool_sizes);

/// Fits the model to draws `first` to `first + count - 1`, with the model's seed.
std::vector<Draw> bootstrap(const Resampler& resampler, Model model, Index first, Index count,
                            Context& context);

}  // namespace fastlingam
