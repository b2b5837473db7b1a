// Prior knowledge, in the form that the search asks for it.
#pragma once

#include "fastlingam/graph/knowledge.hpp"
#include "fastlingam/search/ordering.hpp"

namespace fastlingam {

/// Tier t owns the keys from t to t + 1, so tiers cost nothing. Other claims are lists by variable.
class Constraints {
 public:
  /// Columns beyond the `variables` are given.
  Constraints(const Knowledge& knowledge, Index variables, Index columns);

  Index variables() const { return length(required_); }
  Index columns() const { return columns_; }
  /// Those that could have an edge, were nothing known.
  Index pairs() const {
    return variables() * (variables() - 1) / 2 + variables() * (columns_ - variables());
  }

  bool allows(Arrow edge) const { return edge.effect < variables() && (free_ || !forbids(edge)); }
  /// From now on it does not allow this edge.
  void ban(Arrow edge);
  /// False only if no edge is allowed out of it.
  bool may_be_cause(Index column) const;
  const Indices& required_parents(Index variable) const { return required_[variable]; }
  /// How many edges the knowledge allows in this order.
  Index possible_edges(const Ordering& ordering) const;

  /// The keys of the order nearest to `wanted` that the knowledge allows. Claims about the order
  /// that form a ring cannot all be kept, and from here on only those that were kept count.
  std::vector<double> keys_near(const Indices& wanted);

  /// The variables that must come before it (`direction` -1) or after it (1).
  const Indices& bound_to(Index variable, int direction) const {
    return direction < 0 ? before_[variable] : after_[variable];
  }
  /// The key that it must not reach in that direction.
  double limit(const Trial& trial, Index variable, int direction) const;
  bool is_in_tier_at(Index variable, double key) const {
    return band_of(variable) < 0 || band_of(variable) == static_cast<Index>(key);
  }
  bool is_within_limits(const Trial& trial, Index variable) const {
    const double key = trial.key(variable);
    return limit(trial, variable, -1) < key && key < limit(trial, variable, 1);
  }

 private:
  bool forbids(Arrow edge) const;
  Index tier_of(Index variable) const {
    return knowledge_.tiers.empty() || variable >= variables() ? -1 : knowledge_.tiers[variable];
  }
  /// The tier that limits its key, or -1.
  Index band_of(Index variable) const { return knowledge_.soft ? -1 : tier_of(variable); }

  const Knowledge& knowledge_;
  Index columns_;
  bool free_;
  Index tiers_ = 1;
  bool all_in_tiers_ = false;
  std::vector<Indices> required_;
  std::vector<Indices> before_;
  std::vector<Indices> after_;
  /// The edges that are banned or that a matrix or a list forbids, and the tiers do not. By effect.
  std::vector<Indices> forbidden_;
};

}  // namespace fastlingam
