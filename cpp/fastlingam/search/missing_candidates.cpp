#include "fastlingam/search/missing_candidates.hpp"

#include <utility>

#include "fastlingam/score/tuning.hpp"
#include "fastlingam/search/scan.hpp"

namespace fastlingam {
namespace {

Indices stand_ins(const Ordering& ordering, Index variable) {
  Indices found;
  for (const Index parent : ordering.families[variable]->parents) {
    if (parent >= ordering.variables()) continue;
    for (const Indices* some : {&ordering.families[parent]->parents, &ordering.children[parent]}) {
      if (length(*some) < tuning::kMaxSiblings)
        found.insert(found.end(), some->begin(), some->end());
    }
  }
  return found;
}

/// Grandparents and co-parents, each with about the partial r² that it would have after the
/// reversal.
CandidateList needed_by_reversals(const Ordering& ordering, Index variable) {
  CandidateList found;
  const auto offer_parents = [&](const Family& family, double through) {
    for (Index k = 0; k < length(family.parents); ++k) {
      found.emplace_back(family.parents[k], through * family.partial_r2s[k]);
    }
  };
  const Family& own = *ordering.families[variable];
  for (Index k = 0; k < length(own.parents) && own.parents[k] < ordering.variables(); ++k) {
    offer_parents(*ordering.families[own.parents[k]],
                  own.partial_r2s[k] / (1.01 - own.partial_r2s[k]));
  }
  for (const Index child : ordering.children[variable]) {
    const Family& family = *ordering.families[child];
    offer_parents(family, family.partial_r2s[position_in(family.parents, variable)]);
  }
  return found;
}

}  // namespace

std::vector<CandidateList> missing_candidates(const Ordering& ordering, const Indices& changed,
                                              const ParentSelector& selector, Context& context) {
  const double enough = selector.penalty().partial_r2_at(tuning::kShareWorthTrying);
  const Indices recent = sorted(changed);
  const double least = selector.penalty().partial_r2_at(tuning::kShareInLaterScans);
  std::vector<CandidateList> candidates =
      scan_residuals(ordering, changed, least, selector, context);
  context.parallel_for(length(candidates), 2e4, [&](Index v) {
    const CandidateList scanned = std::exchange(candidates[v], {});
    if (v >= ordering.variables()) return;
    const Family& family = *ordering.families[v];
    const auto is_recent = [&](Index other) { return contains(recent, other); };
    const auto is_known = [&](Index other) { return selector.candidate_sets().has({other, v}); };
    const bool dirty =
        is_recent(v) || std::any_of(family.parents.begin(), family.parents.end(), is_recent);
    Indices others = dirty ? stand_ins(ordering, v) : Indices();
    others.erase(std::remove_if(others.begin(), others.end(), is_known), others.end());
    for (const Candidate& candidate : scanned) others.push_back(candidate.variable);
    if (!others.empty()) {
      others = distinct(std::move(others));
      const std::vector<double> partial_r2s = selector.partial_r2s(family, others);
      for (Index k = 0; k < length(others); ++k) {
        if (partial_r2s[k] > enough) candidates[v].emplace_back(others[k], partial_r2s[k]);
      }
    }
    for (const Candidate& candidate : needed_by_reversals(ordering, v)) {
      if (candidate.partial_r2 > enough && !is_known(candidate.variable))
        candidates[v].push_back(candidate);
    }
  });
  return candidates;
}

}  // namespace fastlingam
