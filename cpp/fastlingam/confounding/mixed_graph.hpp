// A graph of directed and bidirected edges, and changes to it that are tried without touching it.
//
// A bidirected edge joins two variables that share a hidden cause. No pair has an edge of both
// kinds: with non-Gaussian noise, such graphs are identified (Wang and Drton 2023).
#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// Each list is in increasing order.
struct Relations {
  Indices parents;
  Indices children;
  Indices siblings;
  /// Those that knowledge puts later, whether or not the graph joins them.
  Indices later;
};

using MixedGraph = std::vector<Relations>;

class Variant {
 public:
  explicit Variant(const MixedGraph& base) : base_(&base) {}

  const MixedGraph& base() const { return *base_; }
  const Relations& operator[](Index v) const;
  /// The variables whose parents or siblings differ from the base's, in increasing order.
  Indices changed() const;

  void set_edge(Index cause, Index effect, bool present);
  void set_bidirected(Index a, Index b, bool present);
  /// Removes whatever joins the two.
  void part(Index a, Index b);

  /// These include the variable itself, and are in increasing order. A district is a set that
  /// bidirected edges join. Descendants include those that knowledge puts later.
  Indices district_of(Index v) const;
  Indices descendants_of(Index v) const;
  Indices ancestors_of(Index v) const;

  /// Takes these variables' parents and siblings from another variant.
  void copy_from(const Variant& other, const Indices& variables);
  void write_to(MixedGraph& graph) const;

 private:
  Relations& edit(Index v);
  template <class Lists>
  Indices reach(Index v, const Lists& lists) const;

  const MixedGraph* base_;
  Indices edited_;
  std::vector<Relations> edits_;
};

}  // namespace fastlingam
