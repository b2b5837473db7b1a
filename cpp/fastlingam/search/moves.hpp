// Changes to a causal order, and what they do to its graph and its score.
#pragma once

#include "fastlingam/graph/knowledge.hpp"
#include "fastlingam/search/families.hpp"

namespace fastlingam {

/// An order, with each variable's parents among those before it.
struct Ordering {
  Indices order;
  /// By variable.
  std::vector<FamilyPointer> families;

  bool has_edge(Index cause, Index effect) const;
};

struct Edge {
  Index cause = -1;
  Index effect = -1;
};

/// A small view of what is being searched; copies are cheap.
class Moves {
 public:
  /// Changes smaller than this are rounding, and must not depend on the table's layout.
  static constexpr double kNegligible = 1e-5;

  /// With `refining`, the full likelihood decides doubtful edges, at several times the cost.
  Moves(Families& families, const Stepwise& stepwise, const Knowledge& knowledge, Index rows,
        bool refining, Context& context);

  /// The same, for models that must have this edge.
  Moves forcing(Edge edge) const;

  /// The negative log-likelihood plus the price of the edges. Lower is better.
  double score(const Ordering& ordering) const;

  /// The variables in `earlier` that may be parents of `variable`.
  Indices allowed_parents(Index variable, Indices earlier) const;

  /// Chooses parents among the `earlier` variables, starting from `start`.
  FamilyPointer select(Index variable, const Indices& start, const Indices& earlier) const;

  double score(const Family& family) const;

  /// Slides a variable through the order, as BOSS does (Andrews et al. 2023), and leaves it where
  /// the score is least. Returns the last variable that it passed, or -1 if it stayed. Given a
  /// `limit`, it goes only towards that variable, and no further than just past it.
  Index slide(Ordering& ordering, Index variable, Index limit = -1) const;

  /// Gives the ordering the forced edge, moving as little else as possible. Returns false if prior
  /// knowledge rules that out.
  bool impose_forced_edge(Ordering& ordering) const;

 private:
  /// Tries each doubtful edge in and out, judged by the full likelihood.
  FamilyPointer refine(FamilyPointer family, const Indices& allowed, const Indices& forced) const;
  bool must_precede(Index early, Index late) const;
  bool would_join(const Family& family, Index candidate) const;
  /// Within a stretch of the order, moves the variables marked `first` ahead of the others.
  bool tuck(Ordering& ordering, Index begin, Index end, const std::vector<bool>& first) const;

  Families& families_;
  const Stepwise& stepwise_;
  const Knowledge& knowledge_;
  Context& context_;
  /// A slide stops once it is this much worse than the best place so far.
  double hopeless_;
  bool refining_;
  /// Between these two strengths, an edge is doubtful.
  double worth_trying_;
  double beyond_doubt_;
  Edge forced_;
};

}  // namespace fastlingam
