#include "fastlingam/confounding/mixed_moves.hpp"

#include <utility>

#include "fastlingam/search/family.hpp"

namespace fastlingam {
namespace {

// The time to score a district grows with the square of its size, and real data could join all.
constexpr Index kLargestDistrict = 16;
// A change that loses this much under a Gaussian law is not scored in full.
constexpr double kHopeless = 18;

using Entries = std::vector<DistrictCosts::Pointer>;

/// Those of some variables, each once. It is empty if one is too large.
Entries districts_of(const Variant& graph, const Indices& variables, const DistrictCosts& costs) {
  Entries entries;
  for (const Index v : variables) {
    const auto has_it = [&](const auto& entry) { return contains(entry->district.members, v); };
    if (std::any_of(entries.begin(), entries.end(), has_it)) continue;
    const Indices members = graph.district_of(v);
    if (length(members) > kLargestDistrict) return {};
    entries.push_back(costs.fitted(graph, members));
  }
  return entries;
}

class Contest {
 public:
  Contest(const MixedGraph& graph, const Rules& rules) : graph_(graph), rules_(rules) {}

  void enter(const Variant& option) {
    const Indices changed = option.changed();
    if (changed.empty() || !is_allowed(option, rules_.knowledge)) return;
    const Entries fresh = districts_of(option, changed, rules_.costs);
    if (fresh.empty()) return;
    const Entries old = districts_of(Variant(graph_), changed, rules_.costs);
    double saved = 0;
    for (const Index v : changed) saved += penalty_of(graph_[v]) - penalty_of(option[v]);
    double gain = saved;
    for (const auto& entry : old) gain += entry->district.gaussian_cost;
    for (const auto& entry : fresh) gain -= entry->district.gaussian_cost;
    if (!(gain > -kHopeless)) return;
    gain = saved;
    for (const auto& entry : old) gain += rules_.costs.cost(*entry);
    for (const auto& entry : fresh) gain -= rules_.costs.cost(*entry);
    if (gain > (best ? best->gain : 0) + 100 * kNegligible) best = {option, gain};
  }

  std::optional<Proposal> best;

 private:
  double penalty_of(const Relations& own) const {
    return rules_.penalty * real(length(own.parents)) +
           (rules_.penalty + rules_.extra_penalty) * real(length(own.siblings)) / 2;
  }

  const MixedGraph& graph_;
  const Rules& rules_;
};

void try_single(Variant graph, Index v, const Rules& rules, Contest& contest) {
  Variant bare = graph;
  reselect(graph, v, {}, rules);
  contest.enter(graph);
  for (const Index parent : graph.base()[v].parents)
    bare.set_edge(parent, v, rules.knowledge.requires_edge(v, parent));
  for (const Index sibling : graph.base()[v].siblings) bare.set_bidirected(sibling, v, false);
  reselect(bare, v, {}, rules);
  contest.enter(bare);
}

void try_pair(Variant bare, Index i, Index j, const Rules& rules, Contest& contest) {
  const auto try_with_repairs = [&](Variant option, Index first, Index second) {
    if (option.changed().empty()) return;
    contest.enter(option);
    reselect(option, first, {second}, rules);
    reselect(option, second, {first}, rules);
    contest.enter(option);
  };
  bare.part(i, j);
  try_with_repairs(bare, i, j);
  Variant confounded = bare;
  confounded.set_bidirected(i, j, true);
  try_with_repairs(std::move(confounded), i, j);
  for (const auto& [cause, effect] : {std::pair(i, j), std::pair(j, i)}) {
    if (rules.knowledge.forbids_edge(effect, cause)) continue;
    Variant option = bare;
    const Indices descendants = bare.descendants_of(effect);
    for (const Index parent : bare[cause].parents)
      option.set_edge(parent, cause, !contains(descendants, parent));
    option.set_edge(cause, effect, true);
    try_with_repairs(std::move(option), effect, cause);
  }
}

void try_trio(Variant graph, const Indices& trio, const Rules& rules, Contest& contest) {
  for (Index k = 0; k < 3; ++k) {
    graph.part(trio[k], trio[(k + 1) % 3]);
    graph.set_bidirected(trio[k], trio[(k + 1) % 3], true);
  }
  if (length(graph.district_of(trio[0])) > kLargestDistrict) return;
  contest.enter(graph);
  for (const Index v : trio) reselect(graph, v, trio, rules);
  contest.enter(graph);
}

}  // namespace

bool is_allowed(const Variant& graph, const Knowledge& knowledge) {
  for (const Index v : graph.changed()) {
    if (!graph[v].siblings.empty() && contains(knowledge.randomized, v)) return false;
    const Indices& old = graph.base()[v].parents;
    for (const Index parent : old) {
      if (knowledge.requires_edge(v, parent) && !contains(graph[v].parents, parent)) return false;
    }
    Indices descendants;
    for (const Index parent : graph[v].parents) {
      if (contains(old, parent)) continue;
      if (descendants.empty()) descendants = graph.descendants_of(v);
      if (contains(descendants, parent)) return false;
      if (!knowledge.has_paths() || knowledge.soft) continue;
      for (const Index early : graph.ancestors_of(parent)) {
        const auto is_barred = [&](Index late) { return knowledge.path(late, early) == 0; };
        if (std::any_of(descendants.begin(), descendants.end(), is_barred)) return false;
      }
    }
  }
  return true;
}

std::optional<Proposal> best_move(const MixedGraph& graph, const Indices& variables,
                                  const Rules& rules) {
  Contest contest(graph, rules);
  if (variables.size() == 1) try_single(Variant(graph), variables[0], rules, contest);
  if (variables.size() == 2) try_pair(Variant(graph), variables[0], variables[1], rules, contest);
  if (variables.size() == 3) try_trio(Variant(graph), variables, rules, contest);
  return std::move(contest.best);
}

}  // namespace fastlingam
