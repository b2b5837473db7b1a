#include "fastlingam/search/likelihood_search.hpp"

#include <limits>
#include <utility>

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/regression/edge_price.hpp"
#include "fastlingam/regression/least_squares.hpp"

namespace fastlingam {
namespace {

// Every accepted move lowers the score, so these caps only bound the time.
constexpr int kMostSweeps = 12;
constexpr int kMostReversalPasses = 3;
constexpr int kMostPolishRounds = 3;
// With this few variables, all of them take part in repairing a reversal.
constexpr Index kMostForFullPolish = 8;
// Beyond this many edges, the dearest steps would take minutes and gain little.
constexpr Index kMostEdgesForThoroughSearch = 400;
// The rough time of a slide or a reversal, in nanoseconds.
constexpr double kMoveCost = 5e4;

}  // namespace

LikelihoodSearch::LikelihoodSearch(const Sample& sample, const Knowledge& knowledge,
                                   Context& context)
    : sample_(sample),
      knowledge_(knowledge),
      context_(context),
      families_(sample, context),
      correlations_(sample.correlation),
      stepwise_(correlations_, sample.rows(), 0) {}

Moves LikelihoodSearch::moves() {
  return {families_, stepwise_, knowledge_, sample_.rows(), refining_, context_};
}

std::vector<Edge> LikelihoodSearch::current_edges() const {
  std::vector<Edge> edges;
  for (Index late = 0; late < length(order()); ++late) {
    for (Index early = 0; early < late; ++early) {
      if (best_.has_edge(order()[early], order()[late]))
        edges.push_back({order()[early], order()[late]});
    }
  }
  return edges;
}

/// Stepwise selection can stall where effects cancel, so it also starts from the full regression.
bool LikelihoodSearch::choose_parents_afresh() {
  const Moves move = moves();
  const Matrix inverse = invert_upper(factor_columns(sample_, order(), context_).upper, context_);
  std::atomic<bool> improved{false};
  context_.parallel_for(length(order()), kMoveCost, [&](Index place) {
    const Index variable = order()[place];
    const Indices earlier(order().begin(), order().begin() + place);
    const Indices promising = promising_places(inverse, place, sample_.rows());
    Indices start;
    for (const Index k : promising) start.push_back(earlier[k]);
    FamilyPointer& family = best_.families[variable];
    for (const Indices& from : {Indices(), move.allowed_parents(variable, start)}) {
      FamilyPointer found = move.select(variable, from, earlier);
      if (family && move.score(*found) > move.score(*family) - Moves::kNegligible) continue;
      family = std::move(found);
      improved = true;
    }
  });
  return improved;
}

void LikelihoodSearch::set_price(double price) {
  stepwise_.set_price(price);
  best_.families.assign(order().size(), nullptr);
  choose_parents_afresh();
}

void LikelihoodSearch::descend() {
  const Moves move = moves();
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    const Indices variables = order();
    Indices goals(variables.size());
    context_.parallel_for(length(variables), kMoveCost, [&](Index k) {
      Ordering trial = best_;
      goals[k] = move.slide(trial, variables[k]);
    });
    bool moved = false;
    for (Index k = 0; k < length(variables); ++k) {
      if (goals[k] >= 0) moved = move.slide(best_, variables[k], goals[k]) >= 0 || moved;
    }
    if (!moved && !choose_parents_afresh()) return;
  }
}

std::optional<Ordering> LikelihoodSearch::best_with(Edge edge) {
  const Moves move = moves().forcing(edge);
  Ordering trial = best_;
  if (!move.impose_forced_edge(trial)) return std::nullopt;
  if (!thorough_) return trial;
  const Index size = length(order());
  const bool small = size <= kMostForFullPolish;
  // Repairs seldom win back more than a few edges' price.
  if (!small && move.score(trial) > move.score(best_) + 4.0 * price()) return trial;

  for (int round = 0; round < kMostPolishRounds; ++round) {
    // The variables whose parents have changed, and those parents.
    std::vector<bool> near(size, small);
    for (Index v = 0; v < size; ++v) {
      if (trial.families[v] == best_.families[v]) continue;
      near[v] = true;
      for (const Index parent : trial.families[v]->set.parents) near[parent] = true;
    }
    bool moved = false;
    for (const Index v : Indices(trial.order)) {
      if (near[v]) moved = move.slide(trial, v) >= 0 || moved;
    }
    if (!moved) break;
  }
  return trial;
}

/// A reversal followed by repairs reaches orders that no single slide does.
bool LikelihoodSearch::try_reversals() {
  const std::vector<Edge> edges = current_edges();
  const auto better_reversed = [&](Edge edge) {
    std::optional<Ordering> trial = best_with({edge.effect, edge.cause});
    if (trial && moves().score(*trial) > score() - Moves::kNegligible) trial.reset();
    return trial;
  };
  std::vector<char> promising(edges.size());
  context_.parallel_for(length(edges), kMoveCost,
                        [&](Index k) { promising[k] = better_reversed(edges[k]) ? 1 : 0; });
  bool improved = false;
  for (Index k = 0; k < length(edges); ++k) {
    if (promising[k] == 0 || !best_.has_edge(edges[k].cause, edges[k].effect)) continue;
    if (auto trial = better_reversed(edges[k])) {
      best_ = std::move(*trial);
      improved = true;
    }
  }
  return improved;
}

void LikelihoodSearch::run(const Indices& start) {
  const Index size = length(start);
  Progress progress(context_, 3 + kMostReversalPasses);
  best_.order = start;
  set_price(opening_price(size * (size - 1) / 2));
  descend();
  progress.advance();
  thorough_ = length(current_edges()) <= kMostEdgesForThoroughSearch;
  if (try_reversals()) descend();
  progress.advance();

  std::vector<double> squared_scores;
  for (Index place = 0; place < size; ++place) {
    const Indices earlier(order().begin(), order().begin() + place);
    append_scores(stepwise_, best_.families[order()[place]]->set,
                  moves().allowed_parents(order()[place], earlier), squared_scores);
  }
  refining_ = true;
  set_price(adapted_price(squared_scores, sample_.rows()));
  if (thorough_) descend();
  progress.advance();
  for (int pass = 0; pass < kMostReversalPasses && try_reversals(); ++pass) {
    if (thorough_) descend();
    progress.advance();
  }
}

std::vector<double> LikelihoodSearch::reversal_costs(const std::vector<Edge>& edges) {
  std::vector<double> costs(edges.size(), std::numeric_limits<double>::infinity());
  context_.parallel_for(length(edges), kMoveCost, [&](Index k) {
    const auto [cause, effect] = edges[k];
    const auto reversed = best_with({effect, cause});
    const auto as_it_is = best_.has_edge(cause, effect) ? best_ : best_with(edges[k]);
    if (reversed && as_it_is) costs[k] = moves().score(*reversed) - moves().score(*as_it_is);
  });
  return costs;
}

}  // namespace fastlingam
