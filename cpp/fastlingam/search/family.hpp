#pragma once

#include <cstdint>
#include <memory>

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// Changes of score smaller than this are rounding, and must not depend on the table's layout.
inline constexpr double kNegligible = 1e-5;

struct Arrow {
  Index cause = -1;
  Index effect = -1;
};

/// Another variable, and its squared correlation or partial correlation with one in hand.
struct Link {
  Link() = default;
  Link(Index variable, double strength)
      : variable(static_cast<std::int32_t>(variable)), strength(static_cast<float>(strength)) {}

  std::int32_t variable = 0;
  float strength = 0;
};

using Links = std::vector<Link>;

inline bool stronger(const Link& a, const Link& b) {
  return a.strength > b.strength || (a.strength == b.strength && a.variable < b.variable);
}

/// One term of the likelihood: a variable, given its parents.
struct Family {
  Index target = 0;
  /// In increasing order, and the strength of each.
  Indices parents;
  std::vector<float> strengths;
  /// The other candidates that are worth a try, wherever they are in the order. By variable.
  Links outsiders;
  /// The negative log-likelihood of the least-squares residual, plus the price of the parents. An
  /// acyclic model has Jacobian 1, so these simply add up.
  double score = 0;
  /// The part of it that is owed to the residual's shape, and not to its size.
  double shape = 0;

  bool has(Index parent) const { return contains(parents, parent); }
  bool would_take(Index candidate) const {
    const auto variable = [](const Link& link) { return link.variable; };
    return !outsiders.empty() &&
           outsiders[last_at_most(outsiders, candidate, variable)].variable == candidate;
  }
};

using FamilyPointer = std::shared_ptr<const Family>;

}  // namespace fastlingam
