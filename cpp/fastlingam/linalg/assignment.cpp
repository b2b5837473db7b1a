// Shortest augmenting paths, after Jonker and Volgenant (1987) and Crouse (2016). Time O(m^3).
#include "fastlingam/linalg/assignment.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

[[noreturn]] void infeasible() {
  throw std::invalid_argument("the cost matrix is infeasible: every assignment has infinite cost");
}

/// Needs contiguous rows, and no more rows than columns.
class Solver {
 public:
  Solver(const Table& costs, Context& context)
      : costs_(costs),
        context_(context),
        price_(Vector::Zero(costs.cols)),
        distance_(costs.cols),
        source_(costs.cols),
        column_of_(costs.rows, -1),
        row_of_(costs.cols, -1) {}

  Indices solve() {
    // A column that may stay unassigned must keep its price of zero.
    if (costs_.rows == costs_.cols) start_from_column_minima();
    for (Index j = 0; j < costs_.cols; ++j) {
      if (row_of_[j] < 0) free_columns_.push_back(j);
    }
    for (Index i = 0; i < costs_.rows; ++i) {
      if (column_of_[i] < 0) augment(i);
    }
    return column_of_;
  }

 private:
  /// Shortens the distances that run through `row`, and returns the nearest column.
  Index relax(Index row, double offset) {
    if (++scans_ % 256 == 0) context_.poll();
    return kernels().relax(costs_.data + row * costs_.row_stride, price_.data(), offset, real(row),
                           costs_.cols, distance_.data(), source_.data());
  }

  void start_from_column_minima() {
    distance_.setConstant(kInfinity);
    for (Index i = 0; i < costs_.rows; ++i) relax(i, 0);
    if (!distance_.allFinite()) infeasible();
    price_ = distance_;
    for (Index j = 0; j < costs_.cols; ++j) {
      const auto i = static_cast<Index>(source_[j]);
      if (column_of_[i] >= 0) continue;
      column_of_[i] = j;
      row_of_[j] = i;
    }
  }

  void augment(Index start) {
    distance_.setConstant(kInfinity);
    settled_.clear();
    Index row = start;
    double offset = 0;
    Index column = 0;
    while (true) {
      column = relax(row, offset);
      const double reached = distance_[column];
      if (reached == kInfinity) infeasible();
      // Among equally near columns a free one ends the search, which makes tied costs quick.
      const auto end = std::find_if(free_columns_.begin(), free_columns_.end(),
                                    [&](Index j) { return distance_[j] == reached; });
      if (end != free_columns_.end()) {
        column = *end;
        free_columns_.erase(end);
        for (const Settled& s : settled_) price_[s.column] = s.price + (s.distance - reached);
        break;
      }
      row = row_of_[column];
      offset = reached - (costs_(row, column) - price_[column]);
      settled_.push_back({column, price_[column], reached});
      // These two values keep the column out of later scans, with no test in the loop.
      price_[column] = -kInfinity;
      distance_[column] = kInfinity;
    }
    while (column >= 0) {
      row = static_cast<Index>(source_[column]);
      row_of_[column] = row;
      std::swap(column_of_[row], column);
    }
  }

  struct Settled {
    Index column;
    double price;
    double distance;
  };

  Table costs_;
  Context& context_;
  Vector price_;
  Vector distance_;
  Vector source_;  // row numbers, as doubles so that they share the distances' vector lanes
  Indices column_of_;
  Indices row_of_;
  Indices free_columns_;
  std::vector<Settled> settled_;
  Index scans_ = 0;
};

/// Checks every cost, and tells whether some are so large that sums of them could overflow.
bool has_huge_costs(const Table& costs, double sign, Context& context) {
  constexpr double kHuge = 1e290;
  std::atomic<bool> huge{false};
  context.parallel_for(costs.rows, real(costs.cols), [&](Index i) {
    const double* row = costs.data + i * costs.row_stride;
    if (costs.col_stride == 1 && kernels().dot(row, row, costs.cols) < kInfinity) return;
    for (Index j = 0; j < costs.cols; ++j) {
      const double cost = sign * costs(i, j);
      if (!(cost > -kInfinity)) {
        throw std::invalid_argument(std::string("the cost matrix has invalid entries: NaN or ") +
                                    (sign > 0 ? "-inf" : "+inf"));
      }
      if (std::abs(cost) > kHuge && cost < kInfinity) huge = true;
    }
  });
  return huge;
}

}  // namespace

std::pair<Indices, Indices> solve_assignment(const Table& costs, bool maximize, Context& context) {
  if (costs.rows == 0 || costs.cols == 0) return {};
  const bool transposed = costs.rows > costs.cols;
  Table wide = transposed
                   ? Table{costs.data, costs.cols, costs.rows, costs.col_stride, costs.row_stride}
                   : costs;
  const double sign = maximize ? -1 : 1;
  const double factor = has_huge_costs(wide, sign, context) ? sign * 0x1p-64 : sign;
  Matrix copy;
  if (factor != 1 || wide.col_stride != 1) {
    copy.resize(wide.cols, wide.rows);
    context.parallel_for(wide.rows, real(wide.cols), [&](Index i) {
      for (Index j = 0; j < wide.cols; ++j) copy(j, i) = factor * wide(i, j);
    });
    wide = {copy.data(), wide.rows, wide.cols, wide.cols, 1};
  }
  Indices partners = Solver(wide, context).solve();
  Indices own = first_indices(wide.rows);
  if (!transposed) return {own, partners};
  std::sort(own.begin(), own.end(), [&](Index a, Index b) { return partners[a] < partners[b]; });
  std::sort(partners.begin(), partners.end());
  return {partners, own};
}

}  // namespace fastlingam
