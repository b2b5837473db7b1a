// Tall matrices in the layout that the kernels need, and their products.
#pragma once

#include <algorithm>
#include <memory>

#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/buffers.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

inline Index padded(Index rows) { return (rows + kRowPadding - 1) / kRowPadding * kRowPadding; }

constexpr Index whole_vectors(Index size) {
  return (size + kWidestVector - 1) / kWidestVector * kWidestVector;
}

/// Column-major and aligned. The padding starts as zero and must stay so; the rest starts unset.
template <class T>
class Columns {
 public:
  Columns() = default;
  Columns(Index rows, Index cols) : Columns(rows, cols, Unpadded{}) { clear_padding(0, cols); }

  /// For a large table, whose pages the system clears when their padding is first written.
  Columns(Index rows, Index cols, Context& context) : Columns(rows, cols, Unpadded{}) {
    const Index bytes = stride_ * cols * Index{sizeof(T)};
    const Index parts = std::min(cols, 1 + bytes / (2 << 20));
    context.parallel_for(parts, 1e5, [&](Index part) {
      clear_padding(part * cols / parts, (part + 1) * cols / parts);
    });
  }

  Index rows() const { return rows_; }
  Index padded_rows() const { return padded(rows_); }
  Index cols() const { return cols_; }

  T* col(Index j) { return static_cast<T*>(memory_.get()) + j * stride_; }
  const T* col(Index j) const { return static_cast<const T*>(memory_.get()) + j * stride_; }

  auto vector(Index j) { return Eigen::Map<Eigen::Matrix<T, Eigen::Dynamic, 1>>(col(j), rows_); }
  auto vector(Index j) const {
    return Eigen::Map<const Eigen::Matrix<T, Eigen::Dynamic, 1>>(col(j), rows_);
  }

  /// The columns from `first` on, starting at `row`.
  Panel<const T> panel(Index row, Index first, Index count) const {
    return {col(first) + row, stride_, count};
  }
  Panel<const T> panel(Index row = 0) const { return panel(row, 0, cols_); }
  Panel<T> target(Index row, Index first, Index count) {
    return {col(first) + row, stride_, count};
  }
  Panel<T> target(Index row = 0) { return target(row, 0, cols_); }

  Table table() const { return {col(0), rows_, cols_, 1, stride_}; }

 private:
  struct Unpadded {};

  Columns(Index rows, Index cols, Unpadded /*tag*/)
      : rows_(rows),
        cols_(cols),
        // Columns a multiple of 1 KiB apart would compete for the same cache sets.
        stride_(padded(rows) + (padded(rows) * sizeof(T) % 1024 == 0 ? 64 / sizeof(T) : 0)),
        memory_(allocate_aligned(sizeof(T) * stride_ * cols)) {}

  void clear_padding(Index begin, Index end) {
    for (Index j = begin; j < end; ++j) std::fill(col(j) + rows_, col(j) + stride_, T{0});
  }

  Index rows_ = 0;
  Index cols_ = 0;
  Index stride_ = 0;
  std::unique_ptr<void, AlignedDelete> memory_;
};

/// A split of padded rows into parts. It depends on the shape alone, so that sums taken part by
/// part have the same bits on any number of threads.
struct RowSplit {
  RowSplit(Index padded_rows, Index least_rows, Index most_parts)
      : rows(padded_rows), parts(std::clamp(padded_rows / least_rows, Index{1}, most_parts)) {}

  Index begin(Index part) const { return rows / kRowPadding * part / parts * kRowPadding; }
  Index size(Index part) const { return begin(part + 1) - begin(part); }

  Index rows;
  Index parts;
};

Columns<double> copy_columns(const Table& table, Context& context);

Matrix to_matrix(const Columns<double>& columns);
/// For a large one.
Matrix to_matrix(const Columns<double>& columns, Context& context);

/// Some of a table's columns, which stay a view.
inline Table middle_columns(Table table, Index first, Index count) {
  if (table.columns != nullptr) {
    table.columns += first;
  } else {
    table.data += first * table.col_stride;
  }
  table.cols = count;
  return table;
}

/// Two tables with the same rows.
Columns<double> side_by_side(const Table& left, const Table& right, Context& context);

/// False also if the values are so large that their sum is not finite. If the table picks its
/// rows, those in between count too.
bool is_finite(Table table, Context& context);

/// Writes the values to column j, scaled to unit length unless they are all zero.
void store_unit(const double* values, Columns<float>& columns, Index j);

/// a' b. Passing one object twice halves the work.
template <class T>
Matrix cross_product(const Columns<T>& a, const Columns<T>& b, Context& context);

/// x w.
Columns<double> product(const Columns<double>& x, const Matrix& w, Context& context);

}  // namespace fastlingam
