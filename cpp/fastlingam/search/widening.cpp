#include "fastlingam/search/widening.hpp"

#include <utility>

#include "fastlingam/search/scan.hpp"

namespace fastlingam {
namespace {

// Trying every child of a hub in the family of every other would take quadratic time.
constexpr Index kMostSiblings = 40;

Indices stand_ins(const Ordering& ordering, Index variable) {
  Indices found;
  for (const Index parent : ordering.families[variable]->parents) {
    if (parent >= ordering.variables()) continue;
    for (const Indices* some : {&ordering.families[parent]->parents, &ordering.children[parent]}) {
      if (length(*some) < kMostSiblings) found.insert(found.end(), some->begin(), some->end());
    }
  }
  return found;
}

/// Grandparents and co-parents, each with about the strength that it would have after the reversal.
Links needed_by_reversals(const Ordering& ordering, Index variable) {
  Links found;
  const auto offer_parents = [&](const Family& family, double through) {
    for (Index k = 0; k < length(family.parents); ++k) {
      found.emplace_back(family.parents[k], through * family.strengths[k]);
    }
  };
  const Family& own = *ordering.families[variable];
  for (Index k = 0; k < length(own.parents) && own.parents[k] < ordering.variables(); ++k) {
    offer_parents(*ordering.families[own.parents[k]], own.strengths[k] / (1.01 - own.strengths[k]));
  }
  for (const Index child : ordering.children[variable]) {
    const Family& family = *ordering.families[child];
    offer_parents(family, family.strengths[position_in(family.parents, variable)]);
  }
  return found;
}

}  // namespace

std::vector<Links> missing_candidates(const Ordering& ordering, const Indices& changed,
                                      const Families& families, Context& context) {
  const double enough = families.strength_at(0.3);
  const Indices recent = sorted(changed);
  std::vector<Links> links =
      scan_residuals(ordering, changed, families.strength_at(0.2), families, context);
  context.parallel_for(length(links), 2e4, [&](Index v) {
    const Links scanned = std::exchange(links[v], {});
    if (v >= ordering.variables()) return;
    const Family& family = *ordering.families[v];
    const auto is_recent = [&](Index other) { return contains(recent, other); };
    const auto is_known = [&](Index other) { return families.neighbourhoods().has({other, v}); };
    const bool stirred =
        is_recent(v) || std::any_of(family.parents.begin(), family.parents.end(), is_recent);
    Indices others = stirred ? stand_ins(ordering, v) : Indices();
    others.erase(std::remove_if(others.begin(), others.end(), is_known), others.end());
    for (const Link& link : scanned) others.push_back(link.variable);
    if (!others.empty()) {
      others = distinct(std::move(others));
      const std::vector<double> strengths = families.strengths(family, others);
      for (Index k = 0; k < length(others); ++k) {
        if (strengths[k] > enough) links[v].emplace_back(others[k], strengths[k]);
      }
    }
    for (const Link& link : needed_by_reversals(ordering, v)) {
      if (link.strength > enough && !is_known(link.variable)) links[v].push_back(link);
    }
  });
  return links;
}

}  // namespace fastlingam
