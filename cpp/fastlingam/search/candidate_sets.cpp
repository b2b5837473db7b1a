#include "fastlingam/search/candidate_sets.hpp"

#include <utility>

#include "fastlingam/score/penalty.hpp"
#include "fastlingam/score/tuning.hpp"

namespace fastlingam {

CandidateSets::CandidateSets(const Samples& samples, const LocalScores& scores,
                             const Constraints& constraints, Context& context)
    : scores_(scores),
      constraints_(constraints),
      context_(context),
      quota_(std::max(tuning::kMinCandidates, tuning::kCandidatesInAll / constraints.columns())),
      rare_values_(samples, context),
      grams_(constraints.variables()),
      neighbours_(constraints.variables()) {
  std::vector<Indices> causes(constraints.variables());
  for (Index v = 0; v < constraints.variables(); ++v) {
    grams_[v] = scores[v]->gram({v});
    causes[v] =
        is_complete() ? first_indices(constraints.columns()) : constraints.required_parents(v);
  }
  add_causes(causes);
}

Indices CandidateSets::add(std::vector<CandidateList> candidates) {
  const Index most = quota_;
  const Index variables = constraints_.variables();
  context_.parallel_for(length(candidates), 500, [&](Index v) {
    std::sort(candidates[v].begin(), candidates[v].end(), stronger);
    if (length(candidates[v]) > most)
      candidates[v].erase(candidates[v].begin() + most, candidates[v].end());
  });
  std::vector<CandidateList> offers(variables);
  for (Index v = 0; v < length(candidates); ++v) {
    for (const Candidate& candidate : candidates[v]) {
      if (candidate.variable < variables)
        offers[candidate.variable].emplace_back(v, candidate.partial_r2);
    }
  }
  // Without a limit, a hub's list and its correlations would grow with the table.
  std::vector<Indices> causes(variables);
  context_.parallel_for(variables, 500, [&](Index v) {
    std::sort(offers[v].begin(), offers[v].end(), stronger);
    for (const Candidate& candidate : candidates[v]) causes[v].push_back(candidate.variable);
    for (Index k = 0; k < std::min(length(offers[v]), 2 * most); ++k) {
      causes[v].push_back(offers[v][k].variable);
    }
  });
  return add_causes(causes);
}

void CandidateSets::remove(Arrow edge) {
  Indices members = without(gram(edge.effect).members(), edge.cause);
  grams_[edge.effect] = scores_[edge.effect]->gram(std::move(members));
}

Indices CandidateSets::add_causes(const std::vector<Indices>& causes) {
  const Index variables = constraints_.variables();
  std::vector<Indices> gains(variables);
  const double penalty = initial_penalty(constraints_.pairs());
  context_.parallel_for(variables, 1000, [&](Index v) {
    for (const Index cause : distinct(causes[v])) {
      if (has({cause, v}) || !constraints_.allows({cause, v})) continue;
      if (!rare_values_.meet_by_chance(cause, v, penalty) ||
          contains(constraints_.required_parents(v), cause)) {
        gains[v].push_back(cause);
      }
    }
    if (gains[v].empty()) return;
    Indices members = gram(v).members();
    members.insert(members.end(), gains[v].begin(), gains[v].end());
    grams_[v] = scores_[v]->gram(sorted(std::move(members)));
  });
  Indices gainers;
  std::vector<char> stale(variables, 0);
  for (Index v = 0; v < variables; ++v) {
    if (!gains[v].empty()) gainers.push_back(v);
    for (const Index cause : gains[v]) {
      if (cause >= variables) continue;
      neighbours_[v].push_back(cause);
      neighbours_[cause].push_back(v);
      stale[v] = stale[cause] = 1;
    }
  }
  context_.parallel_for(variables, 500, [&](Index v) {
    if (stale[v] != 0) neighbours_[v] = distinct(std::move(neighbours_[v]));
  });
  return gainers;
}

}  // namespace fastlingam
