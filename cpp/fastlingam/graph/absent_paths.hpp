// Claims that one variable has no effect on another, direct or not.
//
// Putting the second before the first ensures that. But two such claims can then order a third
// pair, of which nothing is known, so in general they must constrain the graph instead.
#pragma once

#include <optional>

#include "fastlingam/graph/knowledge.hpp"

namespace fastlingam {

/// The knowledge with `absence_orders` off, or nothing if its absent paths can be read as an order
/// without ruling out any graph that they allow. That is so if they form an interval order
/// (Fishburn 1970), as tiers, known roots and known sinks do.
std::optional<Knowledge> freed_from_order(const Knowledge& knowledge, Index variables);

/// The absent paths that an order does not ensure.
class AbsentPaths {
 public:
  /// How to read a matrix's zeros in both directions, which many write for "no edge".
  enum class Mutual : char { kNoEdge, kNoPath };

  AbsentPaths(const Knowledge& knowledge, Index variables, Mutual mutual);

  bool empty() const { return empty_; }

  /// For each variable that has a forbidden ancestor, a shortest path from one, the ancestor first.
  /// A path of required edges alone cannot be mended, and is left out. Parents beyond the variables
  /// are ignored.
  std::vector<Indices> found_in(const std::vector<Indices>& parents) const;

 private:
  const Knowledge& knowledge_;
  /// By effect.
  std::vector<Indices> causes_;
  bool empty_ = true;
};

}  // namespace fastlingam
