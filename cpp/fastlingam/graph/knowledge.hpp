// What the user knows about the graph before seeing the data.
#pragma once

#include <cstdint>

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// Entry (i, j) speaks of j's effect on i: 1 present, 0 absent, -1 unknown.
using Claims = Eigen::Matrix<std::int8_t, Eigen::Dynamic, Eigen::Dynamic>;

/// Either matrix may be empty. The caller has checked that the claims are not contradictory.
struct Knowledge {
  /// Directed paths. They constrain the order, and an absent path forbids the edge.
  Claims paths;
  /// Single edges. A required edge constrains the order; a forbidden one does not.
  Claims edges;
  /// Apply `paths` as in Shimizu et al. (2011), instead of as a partial order.
  bool soft = false;

  bool forbids_edge(Index effect, Index cause) const {
    return says(paths, effect, cause, 0) || says(edges, effect, cause, 0);
  }
  bool requires_edge(Index effect, Index cause) const { return says(edges, effect, cause, 1); }

  /// 2 if `early` is a known ancestor of `late`, 1 if only the other direction is ruled out, else
  /// 0.
  int precedence(Index early, Index late) const;

  /// Throws unless the claims are about this many variables.
  void require_size(Index variables) const;

  bool empty() const { return paths.size() == 0 && edges.size() == 0; }

  static bool says(const Claims& claims, Index effect, Index cause, int value) {
    return claims.size() > 0 && claims(effect, cause) == value;
  }
};

struct Candidates {
  /// The variables that may come next, in increasing order.
  Indices eligible;
  /// By variable: known to be unaffected by every eligible one, so it is its own residual.
  std::vector<bool> unaffected;
};

Candidates next_candidates(const Knowledge& knowledge, const Indices& remaining, Index variables);

}  // namespace fastlingam
