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
struct Candidate {
  Candidate() = default;
  Candidate(Index variable, double partial_r2)
      : variable(static_cast<std::int32_t>(variable)), partial_r2(static_cast<float>(partial_r2)) {}

  std::int32_t variable = 0;
  float partial_r2 = 0;
};

using CandidateList = std::vector<Candidate>;

inline bool stronger(const Candidate& a, const Candidate& b) {
  return a.partial_r2 > b.partial_r2 || (a.partial_r2 == b.partial_r2 && a.variable < b.variable);
}

/// One term of the likelihood: a variable, given its parents.
struct Family {
  Index target = 0;
  /// In increasing order, and the partial r² of each.
  Indices parents;
  std::vector<float> partial_r2s;
  /// The other candidates that are worth a try, wherever they are in the order. By variable.
  CandidateList near_misses;
  /// The negative log-likelihood of the least-squares residual, plus the penalty of the parents. An
  /// acyclic model has Jacobian 1, so these simply add up.
  double score = 0;
  /// The part of it that is owed to the residual's shape, and not to its size.
  double shape = 0;

  bool has(Index parent) const { return contains(parents, parent); }
  bool would_take(Index other) const {
    const auto variable = [](const Candidate& candidate) { return candidate.variable; };
    return !near_misses.empty() &&
           near_misses[last_at_most(near_misses, other, variable)].variable == other;
  }
};

using FamilyPointer = std::shared_ptr<const Family>;

}  // namespace fastlingam
