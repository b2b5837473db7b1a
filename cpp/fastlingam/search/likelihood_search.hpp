#pragma once

#include <optional>

#include "fastlingam/search/moves.hpp"

namespace fastlingam {

/// Searches orders and parents for the best penalised likelihood.
///
/// Proposals are tried on many threads against one state, and those that help are then made in a
/// fixed order, so the thread count changes nothing.
class LikelihoodSearch {
 public:
  LikelihoodSearch(const Sample& sample, const Knowledge& knowledge, Context& context);

  void run(const Indices& start);

  const Indices& order() const { return best_.order; }
  const Indices& parents(Index variable) const { return best_.families[variable]->set.parents; }
  double price() const { return stepwise_.price(); }
  double score() { return moves().score(best_); }

  /// For each edge, how much worse the best model found with it reversed scores than the best with
  /// it as it is. Infinite where prior knowledge rules the reverse out.
  std::vector<double> reversal_costs(const std::vector<Edge>& edges);

 private:
  Moves moves();
  void set_price(double price);
  bool choose_parents_afresh();
  void descend();
  bool try_reversals();
  std::optional<Ordering> best_with(Edge edge);
  std::vector<Edge> current_edges() const;

  const Sample& sample_;
  const Knowledge& knowledge_;
  Context& context_;
  Families families_;
  DenseCorrelations correlations_;
  Stepwise stepwise_;
  bool refining_ = false;
  /// Whether the graph is small enough to afford refining slides, and repairs after reversals.
  bool thorough_ = true;
  Ordering best_;
};

}  // namespace fastlingam
