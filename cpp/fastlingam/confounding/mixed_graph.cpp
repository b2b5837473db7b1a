#include "fastlingam/confounding/mixed_graph.hpp"

#include <array>
#include <utility>

namespace fastlingam {
namespace {

void set_member(Indices& list, Index v, bool present) {
  const auto position = std::lower_bound(list.begin(), list.end(), v);
  const bool is_there = position != list.end() && *position == v;
  if (present && !is_there) list.insert(position, v);
  if (!present && is_there) list.erase(position);
}

}  // namespace

const Relations& Variant::operator[](Index v) const {
  const auto found = std::find(edited_.begin(), edited_.end(), v);
  return found == edited_.end() ? base()[v] : edits_[found - edited_.begin()];
}

Relations& Variant::edit(Index v) {
  const auto found = std::find(edited_.begin(), edited_.end(), v);
  if (found != edited_.end()) return edits_[found - edited_.begin()];
  edited_.push_back(v);
  return edits_.emplace_back(base()[v]);
}

Indices Variant::changed() const {
  Indices found;
  for (Index k = 0; k < length(edited_); ++k) {
    const Relations& old = base()[edited_[k]];
    if (edits_[k].parents != old.parents || edits_[k].siblings != old.siblings)
      found.push_back(edited_[k]);
  }
  return sorted(std::move(found));
}

void Variant::set_edge(Index cause, Index effect, bool present) {
  if (contains((*this)[effect].parents, cause) == present) return;
  set_member(edit(effect).parents, cause, present);
  set_member(edit(cause).children, effect, present);
}

void Variant::set_bidirected(Index a, Index b, bool present) {
  if (contains((*this)[a].siblings, b) == present) return;
  set_member(edit(a).siblings, b, present);
  set_member(edit(b).siblings, a, present);
}

void Variant::part(Index a, Index b) {
  set_edge(a, b, false);
  set_edge(b, a, false);
  set_bidirected(a, b, false);
}

template <class Lists>
Indices Variant::reach(Index v, const Lists& lists) const {
  thread_local std::vector<char> seen;
  if (seen.size() < base().size()) seen.resize(base().size(), 0);
  Indices found{v};
  seen[v] = 1;
  for (Index k = 0; k < length(found); ++k) {
    const Relations& own = (*this)[found[k]];
    for (const auto list : lists) {
      for (const Index next : own.*list) {
        if (std::exchange(seen[next], 1) == 0) found.push_back(next);
      }
    }
  }
  for (const Index other : found) seen[other] = 0;
  return sorted(std::move(found));
}

Indices Variant::district_of(Index v) const { return reach(v, std::array{&Relations::siblings}); }

Indices Variant::descendants_of(Index v) const {
  return reach(v, std::array{&Relations::children, &Relations::later});
}

Indices Variant::ancestors_of(Index v) const { return reach(v, std::array{&Relations::parents}); }

void Variant::copy_from(const Variant& other, const Indices& variables) {
  for (const Index v : variables) {
    const Relations old = (*this)[v];
    for (const Index k : old.parents) set_edge(k, v, contains(other[v].parents, k));
    for (const Index k : old.siblings) set_bidirected(k, v, contains(other[v].siblings, k));
    for (const Index k : other[v].parents) set_edge(k, v, true);
    for (const Index k : other[v].siblings) set_bidirected(k, v, true);
  }
}

void Variant::write_to(MixedGraph& graph) const {
  for (Index k = 0; k < length(edited_); ++k) graph[edited_[k]] = edits_[k];
}

}  // namespace fastlingam
