// What the user knows about the graph before seeing the data.
#pragma once

#include <cstdint>
#include <functional>

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// Entry (i, j) speaks of j's effect on i: 1 present, 0 absent, -1 unknown.
using Claims = Eigen::Matrix<std::int8_t, Eigen::Dynamic, Eigen::Dynamic>;

/// One entry of such a matrix.
struct Claim {
  Index effect;
  Index cause;
  int value;
};

/// Claims come as matrices, or for large tables as tiers and lists. Any part may be empty. The
/// caller has checked that the claims are not contradictory.
struct Knowledge {
  /// Directed paths. A present one constrains the order, and an absent one the graph.
  Claims paths;
  /// Single edges. A required edge constrains the order; a forbidden one does not.
  Claims edges;
  /// Apply `paths` as in Shimizu et al. (2011), instead of as a partial order.
  bool soft = false;
  /// By variable: its tier from 0, or -1. No path leads to an earlier tier.
  Indices tiers = {};
  /// The tiers with no edge inside but those required, in increasing order.
  Indices closed_tiers = {};
  /// More claims, sorted by effect and then by cause.
  std::vector<Claim> listed_paths = {};
  std::vector<Claim> listed_edges = {};
  /// Edges from the past of a series of m variables. The cause is lag * m + the variable.
  std::vector<Claim> lagged_edges = {};
  /// Whether a path that is absent one way puts its two ends in order. See absent_paths.hpp.
  bool absence_orders = true;
  /// Those that chance set, in increasing order: they have no hidden cause, and none in the past.
  /// The claims about paths must rule out their other causes.
  Indices randomized = {};

  /// What all parts together say: 1, 0 or -1.
  int path(Index effect, Index cause) const;
  int edge(Index effect, Index cause) const;
  int lagged_edge(Index effect, Index column) const;

  /// 0 if no edge from the past is required.
  Index last_required_lag(Index variables) const;

  bool forbids_edge(Index effect, Index cause) const {
    return path(effect, cause) == 0 || edge(effect, cause) == 0;
  }
  bool requires_edge(Index effect, Index cause) const { return edge(effect, cause) == 1; }

  bool are_in_tier_order(Index early, Index late) const {
    return !tiers.empty() && tiers[early] >= 0 && tiers[late] > tiers[early];
  }
  /// 2 if `early` is a known ancestor of `late`, 1 if only the other direction is ruled out, else
  /// 0.
  int precedence(Index early, Index late) const;

  /// Calls visit(effect, cause) for each pair that a matrix or a list speaks of, perhaps twice.
  void for_each_claim(const std::function<void(Index, Index)>& visit) const;

  /// Throws unless the claims are about this many variables.
  void require_size(Index variables) const;

  bool has_paths() const { return paths.size() > 0 || !tiers.empty() || !listed_paths.empty(); }
  bool empty() const {
    return !has_paths() && edges.size() == 0 && listed_edges.empty() && lagged_edges.empty();
  }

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

/// Those of the remaining variables that need not come before another.
Indices possible_sinks(const Knowledge& knowledge, const Indices& remaining);

}  // namespace fastlingam
