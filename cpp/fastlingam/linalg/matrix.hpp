// The small types that the whole core shares.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <numeric>
#include <vector>

#include "fastlingam/kernels/kernels.hpp"

// A program frees matrices that the installed library made, so both need the same allocator.
#ifdef FASTLINGAM_PLAIN_MALLOC
static_assert(
    EIGEN_MALLOC_ALREADY_ALIGNED == FASTLINGAM_PLAIN_MALLOC,
    "Flags such as -mavx2, -march=native and -fsanitize=address change Eigen's allocator. "
    "Build fastlingam with the CMAKE_CXX_FLAGS of this program, or build both with "
    "-DEIGEN_MALLOC_ALREADY_ALIGNED=0.");
#endif

namespace fastlingam {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Mask = Eigen::Matrix<bool, Eigen::Dynamic, Eigen::Dynamic>;
using Indices = std::vector<Index>;

template <class Container>
Index length(const Container& container) {
  return static_cast<Index>(container.size());
}

inline double real(Index count) { return static_cast<double>(count); }

inline double square(double x) { return x * x; }

template <class Container, class Test>
bool any_in(const Container& container, const Test& test) {
  return std::any_of(container.begin(), container.end(), test);
}

template <class Container, class Test>
bool all_in(const Container& container, const Test& test) {
  return std::all_of(container.begin(), container.end(), test);
}

/// 0, ..., count - 1.
inline Indices first_indices(Index count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), Index{0});
  return indices;
}

inline Indices sorted(Indices indices) {
  std::sort(indices.begin(), indices.end());
  return indices;
}

/// In increasing order, and each once.
inline Indices distinct(Indices indices) {
  std::sort(indices.begin(), indices.end());
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  return indices;
}

inline Indices without(Indices indices, Index item) {
  indices.erase(std::remove(indices.begin(), indices.end(), item), indices.end());
  return indices;
}

/// The position of the last item whose key is at most `value`, or else 0. It has no branch to
/// mispredict, which makes it several times quicker than std::lower_bound on short lists.
template <class T, class Key>
Index last_at_most(const std::vector<T>& increasing, Index value, const Key& key) {
  Index first = 0;
  for (Index count = length(increasing); count > 1; count -= count / 2) {
    first += (key(increasing[first + count / 2]) <= value ? 1 : 0) * (count / 2);
  }
  return first;
}

inline Index position_in(const Indices& increasing, Index value) {
  return last_at_most(increasing, value, [](Index item) { return item; });
}

inline bool contains(const Indices& increasing, Index value) {
  return !increasing.empty() && increasing[position_in(increasing, value)] == value;
}

/// The inverse of a permutation.
inline Indices inverse_permutation(const Indices& order) {
  Indices positions(order.size());
  for (Index position = 0; position < length(order); ++position)
    positions[order[position]] = position;
  return positions;
}

template <class T>
std::vector<T> joined(const std::vector<std::vector<T>>& lists) {
  std::vector<T> all;
  for (const std::vector<T>& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

/// A view of the caller's data, with one row per observation. Strides count elements.
struct Table {
  const double* data = nullptr;
  Index rows = 0;
  Index cols = 0;
  Index row_stride = 0;
  Index col_stride = 0;
  /// If set, row r of the table is row picked[r] of the data.
  const Index* picked = nullptr;
  /// The core's own: if set, a permutation of the columns, in the same way.
  const Index* columns = nullptr;

  double operator()(Index row, Index col) const {
    return data[(picked != nullptr ? picked[row] : row) * row_stride +
                (columns != nullptr ? columns[col] : col) * col_stride];
  }
};

inline Table table_of(const Matrix& matrix) {
  return {matrix.data(), matrix.rows(), matrix.cols(), 1, matrix.rows()};
}

}  // namespace fastlingam
