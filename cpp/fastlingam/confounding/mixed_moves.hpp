// The changes that the search tries on one, two or three variables.
#pragma once

#include <optional>

#include "fastlingam/confounding/reselect.hpp"

namespace fastlingam {

struct Proposal {
  Variant graph;
  /// In penalised log-likelihood.
  double gain;
};

/// The best of these, if any gains:
///
/// - one variable chooses its parents and siblings again, from those it has or from none;
/// - a pair takes another relation, and both ends may then choose again;
/// - three variables become siblings, as one hidden cause would have it.
std::optional<Proposal> best_move(const MixedGraph& graph, const Indices& variables,
                                  const Rules& rules);

/// Whether it has no cycle and no path that the knowledge forbids, and keeps the required edges.
bool is_allowed(const Variant& graph, const Knowledge& knowledge);

}  // namespace fastlingam
