// Shortest augmenting paths, after Jonker and Volgenant (1987) and Crouse (2016). Time O(m^3).
#include "fastlingam/linalg/assignment.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

[[noreturn]] void infeasible() {
  throw std::invalid_argument("the cost matrix is infeasible: every assignment has infinite cost");
}

/// The costs in contiguous rows, no more of them than columns, and each row's least.
class Costs {
 public:
  Costs(const Table& given, double sign, Context& context)
      : table_(given), columns_(given.cols), minima_(given.rows), context_(context) {
    if (sign < 0 || given.col_stride != 1 || given.cols < kWidestVector) {
      rewrite([&](Index i, Index j) { return sign * given(i, j); });
    }
    if (find_minima(sign)) {
      rewrite([&](Index i, Index j) { return 0x1p-64 * table_(i, j); });
      find_minima(sign);
    }
  }

  Index rows() const { return table_.rows; }
  Index columns() const { return columns_; }
  /// The length of a row. Beyond the columns, costs are infinite.
  Index width() const { return table_.cols; }
  const double* row(Index i) const { return table_.data + i * table_.row_stride; }
  Nearest minimum(Index i) const { return minima_[i]; }

  /// A row or a column with a far larger offset than others would round their prices away. Taking
  /// such offsets off changes no assignment. Returns whether there were any.
  bool level(const Vector& column_minima) {
    Vector of_rows = Vector::NullaryExpr(rows(), [&](Index i) { return minima_[i].value; });
    Vector of_columns = column_minima;
    double finest = kInfinity;
    double largest = 0;
    for (const Vector* side : {&of_rows, &of_columns}) {
      for (const double offset : *side) {
        if (offset != 0) finest = std::min(finest, std::abs(offset));
        largest = std::max(largest, std::abs(offset));
      }
    }
    if (largest <= 0x1p26 * finest) return false;
    // One side at a time, the one with the largest offset first, since each changes the other's.
    const bool by_rows = of_rows.cwiseAbs().maxCoeff() == largest;
    rewrite([&](Index i, Index j) {
      const double offset = by_rows ? of_rows[i] : of_columns[j];
      return table_(i, j) - (std::abs(offset) > 0x1p13 * finest ? offset : 0);
    });
    find_minima(1);
    return true;
  }

 private:
  template <class Cost>
  void rewrite(const Cost& cost) {
    Matrix copy(std::max(columns_, kWidestVector), rows());
    copy.bottomRows(copy.rows() - columns_).setConstant(kInfinity);
    context_.parallel_for(rows(), real(columns_), [&](Index i) {
      for (Index j = 0; j < columns_; ++j) copy(j, i) = cost(i, j);
    });
    copy_ = std::move(copy);
    table_ = {copy_.data(), rows(), copy_.rows(), copy_.rows(), 1};
  }

  /// Checks every cost, and tells whether some are so large that sums of them could overflow.
  bool find_minima(double sign) {
    constexpr double kHuge = 1e290;
    const Kernels& kernel = kernels();
    const Vector zeros = Vector::Zero(width());
    std::atomic<bool> huge{false};
    context_.parallel_for(rows(), 0.3 * real(columns_), [&](Index i) {
      const bool plain = kernel.total_magnitude(row(i), columns_) < kHuge;
      for (Index j = 0; !plain && j < columns_; ++j) {
        if (!(row(i)[j] > -kInfinity)) {
          throw std::invalid_argument(std::string("the cost matrix has invalid entries: NaN or ") +
                                      (sign > 0 ? "-inf" : "+inf"));
        }
        if (std::abs(row(i)[j]) > kHuge && row(i)[j] < kInfinity) huge = true;
      }
      minima_[i] = kernel.least_difference(row(i), zeros.data(), width());
    });
    for (const Nearest& least : minima_) {
      if (least.value == kInfinity) infeasible();
    }
    return huge;
  }

  Table table_;
  Index columns_;
  Matrix copy_;
  std::vector<Nearest> minima_;
  Context& context_;
};

class Solver {
 public:
  Solver(Costs& costs, Context& context)
      : costs_(costs),
        context_(context),
        kernel_(kernels()),
        price_(Vector::Zero(costs.width())),
        distance_(costs.width()),
        source_(costs.width()),
        column_of_(costs.rows(), -1),
        row_of_(costs.columns(), -1) {}

  Indices solve() {
    const Index rows = costs_.rows();
    // A column that may stay unassigned must keep its price of zero.
    const bool square = rows == costs_.columns();
    if (square) find_column_minima();
    for (int round = 0; round < 2 && costs_.level(price_.head(square ? rows : 0)); ++round) {
      if (square) find_column_minima();
    }
    if (square) {
      for (Index j = 0; j < rows; ++j) pair_if_free(static_cast<Index>(source_[j]), j);
      bid();
    } else {
      for (Index i = 0; i < rows; ++i) pair_if_free(i, costs_.minimum(i).position);
    }
    // Random costs need a few scans per row. Where they need hundreds, the prices are far off.
    if (augment_all(square ? scans_ + 48 * rows : -1)) return column_of_;
    run_auction();
    augment_all(-1);
    return column_of_;
  }

 private:
  void count_scan() {
    if (++scans_ % 256 == 0) context_.poll();
  }

  /// Shortens the distances that run through `row`, and returns the nearest column.
  Nearest relax(Index row, double offset) {
    count_scan();
    return kernel_.relax(costs_.row(row), price_.data(), offset, real(row), costs_.width(),
                         distance_.data(), source_.data());
  }

  Nearest cheapest(Index row) {
    count_scan();
    return kernel_.least_difference(costs_.row(row), price_.data(), costs_.width());
  }

  void pair_if_free(Index row, Index column) {
    if (column_of_[row] >= 0 || row_of_[column] >= 0) return;
    column_of_[row] = column;
    row_of_[column] = row;
  }

  void find_column_minima() {
    price_.setZero();
    distance_.setConstant(kInfinity);
    for (Index i = 0; i < costs_.rows(); ++i) relax(i, 0);
    price_.head(costs_.columns()) = distance_.head(costs_.columns());
    if (!price_.allFinite()) infeasible();
  }

  /// A free row takes its cheapest column, and makes it as dear as its next best, and `step` more.
  /// Returns the row that this frees or -1, or the row itself if it cannot bid.
  Index outbid(Index row, double step) {
    const auto [best, column] = cheapest(row);
    const double price = std::exchange(price_[column], -kInfinity);
    const double rise = cheapest(row).value - best + step;
    const bool can = rise < kInfinity && (rise > 0 || row_of_[column] < 0);
    price_[column] = can ? price - rise : price;
    if (!can) return row;
    const Index freed = std::exchange(row_of_[column], row);
    column_of_[row] = column;
    if (freed >= 0) column_of_[freed] = -1;
    return freed;
  }

  /// Jonker and Volgenant's augmenting row reduction, with few bids for each row.
  void bid() {
    for (Index i = 0; i < costs_.rows(); ++i) {
      const Index freed = column_of_[i] < 0 ? outbid(i, 0) : -1;
      if (freed >= 0 && freed != i) outbid(freed, 0);
    }
  }

  /// Finds nearly right prices by auctions with ever smaller steps (Bertsekas 1988), and frees
  /// every row. Any prices lead to the best assignment, so this changes only the time.
  void run_auction() {
    const Index size = costs_.rows();
    double range = 0;
    std::vector<double> gaps(size, kInfinity);
    for (Index i = 0; i < size; ++i) {
      for (Index j = 0; j < size; ++j) {
        const double excess = costs_.row(i)[j] - costs_.minimum(i).value;
        range = std::max(range, excess);
        if (excess > 0) gaps[i] = std::min(gaps[i], excess);
      }
    }
    std::nth_element(gaps.begin(), gaps.begin() + size / 4, gaps.end());
    const Vector before = price_;
    const Index most_scans = scans_ + 2000 * size;
    // Prices become as large as the range, so huge costs would round the small ones away. With few
    // rows an auction does not pay.
    bool sound = range < 1e7 * gaps[size / 4] && size > 100;
    for (Index parts = 16; sound && parts < size * size; parts *= 4) {
      const double step = range / real(parts);
      free_all();
      for (Index i = 0; sound && i < size; ++i) {
        for (Index row = i; sound && row >= 0; sound = scans_ < most_scans) row = outbid(row, step);
      }
    }
    if (price_ != before) free_all();
  }

  void free_all() {
    std::fill(column_of_.begin(), column_of_.end(), -1);
    std::fill(row_of_.begin(), row_of_.end(), -1);
  }

  /// Returns false if it gave up, at `most_scans`.
  bool augment_all(Index most_scans) {
    free_columns_.clear();
    for (Index j = 0; j < costs_.columns(); ++j) {
      if (row_of_[j] < 0) free_columns_.push_back(j);
    }
    for (Index i = 0; i < costs_.rows(); ++i) {
      if (column_of_[i] >= 0) continue;
      if (most_scans >= 0 && scans_ > most_scans) return false;
      augment(i);
    }
    return true;
  }

  void augment(Index start) {
    distance_.setConstant(kInfinity);
    settled_.clear();
    Index row = start;
    double offset = 0;
    Index column = 0;
    while (true) {
      const Nearest nearest = relax(row, offset);
      const double reached = nearest.value;
      if (reached == kInfinity) infeasible();
      column = nearest.position;
      // Among equally near columns a free one ends the search, which makes tied costs quick.
      has_ties_ = has_ties_ || (!settled_.empty() && settled_.back().distance == reached);
      if (row_of_[column] >= 0 && has_ties_) {
        const auto tie = std::find_if(free_columns_.begin(), free_columns_.end(),
                                      [&](Index j) { return distance_[j] == reached; });
        if (tie != free_columns_.end()) column = *tie;
      }
      if (row_of_[column] < 0) {
        free_columns_.erase(std::lower_bound(free_columns_.begin(), free_columns_.end(), column));
        for (const Settled& s : settled_) price_[s.column] = s.price + (s.distance - reached);
        break;
      }
      row = row_of_[column];
      offset = reached - (costs_.row(row)[column] - price_[column]);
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

  Costs& costs_;
  Context& context_;
  const Kernels& kernel_;
  Vector price_;
  Vector distance_;
  Vector source_;  // row numbers, as doubles so that they share the distances' vector lanes
  Indices column_of_;
  Indices row_of_;
  Indices free_columns_;
  std::vector<Settled> settled_;
  Index scans_ = 0;
  bool has_ties_ = false;
};

}  // namespace

std::pair<Indices, Indices> solve_assignment(const Table& costs, bool maximize, Context& context) {
  if (costs.rows == 0 || costs.cols == 0) return {};
  const bool transposed = costs.rows > costs.cols;
  const Table wide =
      transposed ? Table{costs.data, costs.cols, costs.rows, costs.col_stride, costs.row_stride}
                 : costs;
  Costs prepared(wide, maximize ? -1 : 1, context);
  Indices partners = Solver(prepared, context).solve();
  Indices own = first_indices(wide.rows);
  if (!transposed) return {own, partners};
  std::sort(own.begin(), own.end(), [&](Index a, Index b) { return partners[a] < partners[b]; });
  std::sort(partners.begin(), partners.end());
  return {partners, own};
}

}  // namespace fastlingam
