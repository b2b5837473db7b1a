#pragma once

#include "fastlingam/search/moves.hpp"
#include "fastlingam/search/state.hpp"

namespace fastlingam {

/// Searches orders and parents for the best penalised likelihood.
class OrderSearch {
 public:
  /// A dearer order to start from, for graphs that are small or dense enough to repay it.
  using InitialOrder = std::function<Indices()>;

  /// The first columns have the scores, and any others are exogenous: they precede them all. The
  /// samples are those that the scores' residuals line up with. Groups share the order and the
  /// parents.
  OrderSearch(const Samples& samples, LocalScores scores, const Knowledge& knowledge,
              Context& context);

  /// The first steps, which find most of the graph. `initial_order` may be empty.
  void draft(const InitialOrder& initial_order);
  /// The other steps.
  void finish();

  const Indices& order() const { return best().order; }
  const Indices& parents(Index variable) const { return best().families[variable]->parents; }
  const Indices& required_parents(Index variable) const {
    return constraints_.required_parents(variable);
  }
  /// A padded column, which lasts until this thread next asks for one.
  const double* residual(Index group, Index variable) const {
    return selector_.residual(group, variable, parents(variable));
  }
  const LocalScore& local_score(Index variable) const { return *scores_[variable]; }
  /// Whether the shape of its residual says next to nothing.
  bool looks_gaussian(Index variable) const {
    return scores_[variable]->looks_gaussian(best().families[variable]->shape);
  }
  double penalty() const { return penalty_.per_edge(); }
  /// What the penalty was multiplied by because the residuals stayed correlated, or 1.
  double inflation() const { return inflation_; }
  Index possible_edges() const { return constraints_.possible_edges(best()); }
  double score() const { return best().score(); }

  /// By variable, the other candidates that could all be parents too, within the order and the
  /// knowledge.
  std::vector<Indices> further_parents() const;

  /// For each edge, how much worse the best model found with it reversed scores than the best with
  /// it as it is. Infinite where prior knowledge rules the reverse out.
  std::vector<double> reversal_costs(const std::vector<Arrow>& edges);

  /// Frees what it holds for each variable, on all threads. Nothing else may be called afterwards.
  void release();

 private:
  /// What the last try at reversing an edge came to, and the families that it rests on.
  struct Reversal {
    Index cause = -1;
    Moves::Outcome outcome = Moves::Outcome::kGivenUp;
    double loss = 0;
    Index tried_at = -1;
    Indices touched;
  };

  const Ordering& best() const { return state_.best(); }
  Effort effort_for(Index trials) const;
  /// The variables that something near has changed for since their time in `done_at`.
  Indices due(const Indices& done_at) const;

  void start(const InitialOrder& initial_order);
  void set_penalty(double penalty, bool refining);
  /// How many times their usual size the gains of accidents are.
  double dispersion() const;
  double residual_inflation() const;
  void allow_for_inflation();
  void choose_all_parents();
  Indices earlier_candidates(Index variable) const;
  std::vector<double> squared_scores(Index variable, const Indices& others) const;
  double adapted_penalty() const;
  std::vector<Module> find_modules() const;
  bool adopt_modules();
  bool choose_parents(const Indices& variables, bool keeping);
  bool expand();
  bool try_reinsertions();
  bool try_later_parents();
  bool sweep(int number);
  void descend(int first_sweep = 1);
  bool try_reversals();
  bool is_unsure() const;
  void restart();
  void remove_absent_paths();
  double loss_with(Arrow edge, Effort effort) const;
  const Reversal* standing_reversal(Arrow edge, Index edges) const;

  const Samples& samples_;
  LocalScores scores_;
  const Knowledge& knowledge_;
  Context& context_;
  Progress progress_;
  Constraints constraints_;
  Penalty penalty_;
  CandidateSets candidate_sets_;
  ParentSelector selector_;
  SearchState state_;
  bool refining_ = false;
  bool is_cut_short_ = false;
  double inflation_ = 1;

  /// By variable: readings of the state's clock, or -1 for never.
  Indices reinserted_at_, chosen_at_, looked_ahead_at_;
  Index scanned_at_ = -1;
  /// By effect.
  std::vector<std::vector<Reversal>> reversals_;
  /// The mean work of the last reinsertions, and of the last reversals.
  double reinsertion_work_ = 0;
  double reversal_work_ = 0;
};

}  // namespace fastlingam
