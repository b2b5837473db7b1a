// Small sets of variables with far more edges among them than the table has elsewhere. One penalty
// for all would be set by the many pairs that have no edge, and would cost them most of theirs.
#include <utility>

#include "fastlingam/score/tuning.hpp"
#include "fastlingam/search/order_search.hpp"

namespace fastlingam {
namespace {

/// A sparse graph has few triangles, so a module stands out by them even if edges join it to the
/// rest. Returns one member of each variable's set.
Indices joined_by_triangles(const Ordering& ordering) {
  const Index size = ordering.variables();
  Indices leaders = first_indices(size);
  const auto leader_of = [&](Index v) {
    while (leaders[v] != v) v = leaders[v] = leaders[leaders[v]];
    return v;
  };
  for (Index v = 0; v < size; ++v) {
    const Family& family = *ordering.families[v];
    for (const Index parent : family.parents) {
      if (parent >= size) break;
      for (const Index shared : ordering.families[parent]->parents) {
        if (shared >= size || !family.has(shared)) continue;
        for (const Index other : {parent, shared}) leaders[leader_of(other)] = leader_of(v);
      }
    }
  }
  for (Index v = 0; v < size; ++v) leaders[v] = leader_of(v);
  return leaders;
}

Indices neighbours(const Ordering& ordering, Index variable) {
  Indices found = ordering.children[variable];
  for (const Index parent : ordering.families[variable]->parents) {
    if (parent < ordering.variables()) found.push_back(parent);
  }
  return found;
}

Index links_into(const Indices& members, const Indices& neighbours) {
  return std::count_if(neighbours.begin(), neighbours.end(),
                       [&](Index other) { return contains(members, other); });
}

bool is_dense(const Ordering& ordering, const Indices& members) {
  Index inner = 0;
  Index all = 0;
  for (const Index v : members) {
    const Indices own = neighbours(ordering, v);
    inner += links_into(members, own);
    all += length(own);
  }
  return real(inner) / 2 >= tuning::kMinEdgesInModule * real(length(members)) &&
         real(inner) >= tuning::kMinShareInModule * real(all);
}

/// The small, dense sets that triangles hold together, with the variables that hang on to them.
/// They are disjoint, and each is in increasing order.
std::vector<Indices> dense_sets(const Ordering& ordering) {
  const Index size = ordering.variables();
  const Index most =
      std::min(tuning::kMaxModule, static_cast<Index>(tuning::kMaxShareOfTable * real(size)));
  if (most < tuning::kMinModule) return {};
  const Indices leaders = joined_by_triangles(ordering);
  Indices counts(size, 0);
  for (const Index leader : leaders) ++counts[leader];
  const auto is_in_core = [&](Index v) { return counts[leaders[v]] >= tuning::kMinModule; };
  std::vector<Indices> cores(size);
  for (Index v = 0; v < size; ++v) {
    if (is_in_core(v)) cores[leaders[v]].push_back(v);
  }

  std::vector<Indices> sets;
  for (const Indices& core : cores) {
    if (core.empty() || length(core) > most || !is_dense(ordering, core)) continue;
    // A member whose triangles were missed still has most of its edges here.
    Indices around;
    for (const Index v : core) {
      for (const Index other : neighbours(ordering, v)) {
        if (!is_in_core(other)) around.push_back(other);
      }
    }
    Indices members = core;
    for (const Index v : distinct(std::move(around))) {
      const Indices own = neighbours(ordering, v);
      if (2 * links_into(core, own) > length(own)) members.push_back(v);
    }
    sets.push_back(sorted(length(members) > most ? core : members));
  }
  return sets;
}

}  // namespace

/// The dense sets in which weak edges are common, each with the penalty that it would have alone.
std::vector<Module> OrderSearch::find_modules() const {
  std::vector<Indices> sets = dense_sets(best());
  std::vector<Module> modules(sets.size());
  context_.parallel_for(length(sets), kTrialCost, [&](Index k) {
    std::vector<std::vector<double>> scores;
    Index possible = 0;
    for (const Index v : sets[k]) {
      Indices earlier;
      for (const Index other : sets[k]) {
        if (best().keys[other] < best().keys[v] && constraints_.allows({other, v})) {
          earlier.push_back(other);
        }
      }
      possible += length(earlier);
      scores.push_back(squared_scores(v, earlier));
    }
    const double own = std::max(
        scores_[sets[k][0]]->min_penalty(),
        dispersion() * fastlingam::adapted_penalty(joined(scores), possible, selector_.rows()));
    if (own < dispersion() * initial_penalty(possible) &&
        own < tuning::kMaxModulePenalty * penalty_.per_weight()) {
      modules[k] = {std::move(sets[k]), own};
    }
  });
  const auto is_empty = [](const Module& module) { return module.members.empty(); };
  modules.erase(std::remove_if(modules.begin(), modules.end(), is_empty), modules.end());
  return modules;
}

/// Gives each module its penalty, and all its pairs as candidates. Returns whether there is any
/// new member.
bool OrderSearch::adopt_modules() {
  std::vector<Module> found = find_modules();
  if (found.empty()) return false;
  bool grows = false;
  Indices affected;
  std::vector<Indices> causes(order().size());
  for (const Module& module : found) {
    for (const Index v : module.members) {
      grows = grows || !penalty_.share_module(v, module.members[0]);
      causes[v] = without(module.members, v);
    }
  }
  for (const Index v : order()) {
    if (!causes[v].empty() || penalty_.is_in_module(v)) affected.push_back(v);
  }
  penalty_.set_modules(std::move(found));
  candidate_sets_.add_causes(causes);
  choose_parents(affected, false);
  for (const Index v : affected) reinserted_at_[v] = -1;
  return grows;
}

}  // namespace fastlingam
