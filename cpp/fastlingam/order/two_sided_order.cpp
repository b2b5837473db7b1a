#include "fastlingam/order/two_sided_order.hpp"

#include <algorithm>
#include <limits>
#include <queue>
#include <tuple>
#include <unordered_set>

#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

constexpr Index kBeamWidth = 100;
constexpr Index kMaxForExactSearch = 15;
constexpr Index kMaxExactStates = 100000;

/// The first `depth` rows and columns are placed. The key identifies those two sets.
struct State {
  TwoSidedOrder order;
  std::uint64_t key = 0;
};

struct Move {
  double penalty;
  Index state;
  Index row_position;
  Index column_position;

  bool operator<(const Move& other) const {
    return std::tie(penalty, state, row_position, column_position) <
           std::tie(other.penalty, other.state, other.row_position, other.column_position);
  }
};

/// The cheapest moves from one state. Placing a row pays for its entries in all later columns.
std::vector<Move> moves_from(const Matrix& cost, const TwoSidedOrder& order, Index state,
                             Index depth, Index most, double limit) {
  std::priority_queue<Move> cheapest;
  for (Index r = depth; r < cost.rows(); ++r) {
    double whole_row = 0;
    for (Index c = depth; c < cost.cols(); ++c) whole_row += cost(order.rows[r], order.columns[c]);
    for (Index c = depth; c < cost.cols(); ++c) {
      const double penalty = order.penalty + (whole_row - cost(order.rows[r], order.columns[c]));
      if (penalty > limit) continue;
      cheapest.push({penalty, state, r, c});
      if (length(cheapest) <= most) continue;
      cheapest.pop();
      limit = cheapest.top().penalty;
    }
  }
  std::vector<Move> moves;
  for (; !cheapest.empty(); cheapest.pop()) moves.push_back(cheapest.top());
  return moves;
}

/// Keeps the `width` cheapest distinct states of each depth, among those no dearer than `limit`.
std::vector<State> search(const Matrix& cost, Index width, double limit, Context& context) {
  const Index size = cost.rows();
  const auto key_of = [](Index row, Index column) {
    return Random(0, row).bits() + Random(1, column).bits();
  };
  std::vector<State> states{{{first_indices(size), first_indices(size), 0}, 0}};
  for (Index depth = 0; depth < size; ++depth) {
    std::vector<std::vector<Move>> by_state(states.size());
    context.parallel_for(length(states), 3 * square(real(size - depth)), [&](Index s) {
      by_state[s] = moves_from(cost, states[s].order, s, depth, width, limit);
    });
    std::vector<Move> moves = joined(by_state);
    std::sort(moves.begin(), moves.end());

    std::vector<State> next;
    std::unordered_set<std::uint64_t> seen;
    for (auto move = moves.begin(); move != moves.end() && length(next) < width; ++move) {
      const State& from = states[move->state];
      const std::uint64_t key = from.key + key_of(from.order.rows[move->row_position],
                                                  from.order.columns[move->column_position]);
      if (!seen.insert(key).second) continue;
      TwoSidedOrder& order = next.emplace_back(State{from.order, key}).order;
      std::swap(order.rows[depth], order.rows[move->row_position]);
      std::swap(order.columns[depth], order.columns[move->column_position]);
      order.penalty = move->penalty;
    }
    states = std::move(next);
  }
  return states;
}

}  // namespace

TwoSidedOrder two_sided_order(const Matrix& cost, Context& context) {
  TwoSidedOrder best =
      search(cost, kBeamWidth, std::numeric_limits<double>::infinity(), context).at(0).order;
  if (cost.rows() <= kMaxForExactSearch) {
    const std::vector<State> exact = search(cost, kMaxExactStates, best.penalty, context);
    if (!exact.empty()) best = exact.front().order;
  }
  return best;
}

}  // namespace fastlingam
