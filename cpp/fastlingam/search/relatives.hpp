// Walks through a graph that go no further along its order than they must.
#pragma once

#include <cmath>
#include <queue>

#include "fastlingam/search/ordering.hpp"

namespace fastlingam {

/// A variable and then its ancestors, latest first (`direction` -1), or its descendants, earliest
/// first (1), as far as the key `bound`.
class Relatives {
 public:
  Relatives(const Ordering& ordering, Index variable, int direction, double bound)
      : ordering_(ordering), direction_(direction), bound_(bound) {
    queue_.emplace(-direction * ordering.keys[variable], variable);
  }

  /// That of the next one, or an infinity if none is left.
  double key() const {
    return queue_.empty() ? direction_ * HUGE_VAL : ordering_.keys[queue_.top().second];
  }

  Index peek() const { return queue_.top().second; }

  /// Passes over the next one, and over those that are related only through it.
  void skip() {
    const Index next = peek();
    while (!queue_.empty() && peek() == next) queue_.pop();
  }

  Index take() {
    const Index next = peek();
    skip();
    const Indices& further =
        direction_ < 0 ? ordering_.families[next]->parents : ordering_.children[next];
    for (const Index v : further) {
      const double key = direction_ * ordering_.keys[v];
      if (key <= direction_ * bound_) queue_.emplace(-key, v);
    }
    return next;
  }

 private:
  const Ordering& ordering_;
  int direction_;
  double bound_;
  std::priority_queue<std::pair<double, Index>> queue_;
};

/// How many edges out of the effect are lost if the cause brings its ancestors ahead of it
/// (`direction` -1), or how many into the cause if the effect takes its descendants behind it (1).
/// It is more than there are variables if too many would have to move.
Index edges_cut(const Ordering& ordering, Arrow edge, int direction);

/// Where the cause's ancestors and the effect's descendants meet, if they are taken in turn. Far
/// fewer then have to move than if either side went all the way (Haeupler et al. 2012).
double meeting_point(const Ordering& ordering, Arrow edge);

/// Whether a directed path leads from one variable to a later one.
bool has_path(const Ordering& ordering, Index from, Index to);

}  // namespace fastlingam
