#include "fastlingam/order/triangular_order.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace fastlingam {
namespace {

/// Entry (i, set) is the sum of cost(i, first + j) over the bits j of the set, leaving out i
/// itself.
Matrix subset_sums(const Matrix& cost, Index first, Index count) {
  Matrix sums = Matrix::Zero(cost.rows(), Index{1} << count);
  for (Index j = 0; j < count; ++j) {
    Vector column = cost.col(first + j);
    column[first + j] = 0;
    const Index half = Index{1} << j;
    sums.middleCols(half, half) = sums.leftCols(half).colwise() + column;
  }
  return sums;
}

}  // namespace

Indices exact_order(const Matrix& cost, Context& context) {
  const Index size = cost.rows();
  if (size > kMaxForExactOrder)
    throw std::invalid_argument("too many variables for an exact order");
  const Index low_bits = size / 2;
  const Matrix low = subset_sums(cost, 0, low_bits);
  const Matrix high = subset_sums(cost, low_bits, size - low_bits);
  // best[set] is the penalty of ordering the set among itself, and first[set] is what leads it.
  const Index sets = Index{1} << size;
  std::vector<double> best(sets, std::numeric_limits<double>::infinity());
  std::vector<unsigned char> first(sets);
  best[0] = 0;
  for (Index set = 1; set < sets; ++set) {
    for (Index bits = set; bits != 0; bits &= bits - 1) {
      const int i = __builtin_ctzll(bits);
      const double penalty =
          best[set ^ (Index{1} << i)] + low(i, set & (low.cols() - 1)) + high(i, set >> low_bits);
      if (bits == set || penalty < best[set]) {
        best[set] = penalty;
        first[set] = static_cast<unsigned char>(i);
      }
    }
    if (set % 65536 == 0) context.poll();
  }
  Indices order;
  for (Index set = sets - 1; set != 0; set ^= Index{1} << order.back()) order.push_back(first[set]);
  return order;
}

Indices threshold_order(const Matrix& cost) {
  const Index size = cost.rows();
  Indices entries;
  for (Index k = 0; k < cost.size(); ++k) {
    if (k % size != k / size) entries.push_back(k);
  }
  std::stable_sort(entries.begin(), entries.end(),
                   [&](Index a, Index b) { return cost(a) < cost(b); });

  // A row that Algorithm B could remove stays removable as more entries become zero, so the test
  // goes on from where it stopped.
  Mask alive = Mask::Constant(size, size, true);
  Indices alive_in_row(size, size - 1);
  Indices order = size == 1 ? Indices{0} : Indices{};
  const auto zero = [&](Index i, Index j) {
    if (i == j || !alive(i, j)) return;
    alive(i, j) = false;
    if (--alive_in_row[i] == 0) order.push_back(i);
  };
  auto smallest = entries.begin();
  for (Index removed = 0; removed < size; ++removed) {
    for (; removed == length(order); ++smallest) zero(*smallest % size, *smallest / size);
    for (Index i = 0; i < size; ++i) zero(i, order[removed]);
  }
  return order;
}

Indices improve_order(const Matrix& cost, Indices order, Context& context) {
  const Index size = cost.rows();
  const double negligible = 1e-12 * cost.maxCoeff();
  for (bool moved = true; moved;) {
    moved = false;
    for (const Index v : Indices(order)) {
      const Index old_position = std::find(order.begin(), order.end(), v) - order.begin();
      order.erase(order.begin() + old_position);
      Vector penalties = Vector::Zero(size);
      for (Index k = 1; k < size; ++k) {
        penalties[k] = penalties[k - 1] + cost(order[k - 1], v) - cost(v, order[k - 1]);
      }
      Index position = 0;
      const bool better = penalties.minCoeff(&position) < penalties[old_position] - negligible;
      order.insert(order.begin() + (better ? position : old_position), v);
      moved = moved || better;
    }
    context.poll();
  }
  return order;
}

}  // namespace fastlingam
