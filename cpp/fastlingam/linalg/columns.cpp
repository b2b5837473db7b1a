#include "fastlingam/linalg/columns.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

void copy_into(Columns<double>& columns, Index first, const Table& table, Context& context) {
  constexpr Index kBlockRows = 128;
  constexpr Index kBlockCols = 256;
  const Index down = (table.rows + kBlockRows - 1) / kBlockRows;
  const Index across = (table.cols + kBlockCols - 1) / kBlockCols;
  const double cost = real(kBlockRows * std::min(kBlockCols, table.cols));
  context.parallel_for(down * across, cost, [&](Index block) {
    const Table source = table;  // a local copy, which the stores cannot alias
    const Index top = block % down * kBlockRows;
    const Index left = block / down * kBlockCols;
    const Index bottom = std::min(source.rows, top + kBlockRows);
    for (Index j = left; j < std::min(source.cols, left + kBlockCols); ++j) {
      double* column = columns.col(first + j);
      const double* values =
          source.data + (source.columns != nullptr ? source.columns[j] : j) * source.col_stride;
      for (Index r = top; r < bottom; ++r) {
        column[r] = values[(source.picked != nullptr ? source.picked[r] : r) * source.row_stride];
      }
    }
  });
}

}  // namespace

Columns<double> copy_columns(const Table& table, Context& context) {
  Columns<double> columns(table.rows, table.cols, context);
  copy_into(columns, 0, table, context);
  return columns;
}

Columns<double> side_by_side(const Table& left, const Table& right, Context& context) {
  Columns<double> columns(left.rows, left.cols + right.cols, context);
  copy_into(columns, 0, left, context);
  copy_into(columns, left.cols, right, context);
  return columns;
}

Matrix to_matrix(const Columns<double>& columns, Context& context) {
  Matrix matrix(columns.rows(), columns.cols());
  context.parallel_for(columns.cols(), real(columns.rows()),
                       [&](Index j) { matrix.col(j) = columns.vector(j); });
  return matrix;
}

Matrix to_matrix(const Columns<double>& columns) {
  Matrix matrix(columns.rows(), columns.cols());
  for (Index j = 0; j < columns.cols(); ++j) matrix.col(j) = columns.vector(j);
  return matrix;
}

bool is_finite(Table table, Context& context) {
  if (table.picked != nullptr) {
    table.rows = 1 + *std::max_element(table.picked, table.picked + table.rows);
  }
  const bool by_rows = std::abs(table.col_stride) <= std::abs(table.row_stride);
  Index lines = by_rows ? table.rows : table.cols;
  Index size = by_rows ? table.cols : table.rows;
  const Index between = by_rows ? table.row_stride : table.col_stride;
  const Index step = by_rows ? table.col_stride : table.row_stride;
  if (between == size * step) size *= std::exchange(lines, 1);
  constexpr Index kPiece = 1 << 14;
  const Index pieces = (size + kPiece - 1) / kPiece;
  std::atomic<bool> finite{true};
  context.parallel_for(lines * pieces, 0.5 * real(std::min(size, kPiece)), [&](Index task) {
    const Index begin = task % pieces * kPiece;
    const Index count = std::min(kPiece, size - begin);
    const double* values = table.data + task / pieces * between + begin * step;
    double sum = step == 1 ? kernels().total_magnitude(values, count) : 0;
    for (Index k = 0; step != 1 && k < count; ++k) sum += std::abs(values[k * step]);
    if (!std::isfinite(sum)) finite = false;
  });
  return finite;
}

void store_unit(const double* values, Columns<float>& columns, Index j) {
  const double squares = kernels().dot(values, values, columns.rows());
  const double scale = 1 / std::sqrt(std::max(squares, 1e-20));
  columns.vector(j) = (Eigen::Map<const Vector>(values, columns.rows()) * scale).cast<float>();
}

template <class T>
Matrix cross_product(const Columns<T>& a, const Columns<T>& b, Context& context) {
  constexpr Index kTile = 60;
  const bool symmetric = &a == &b;
  std::vector<std::pair<Index, Index>> tiles;
  for (Index j = 0; j < b.cols(); j += kTile) {
    for (Index i = 0; i < (symmetric ? j + 1 : a.cols()); i += kTile) tiles.emplace_back(i, j);
  }
  const RowSplit split(a.padded_rows(), 1024, 1 + 31 / std::max(length(tiles), Index{1}));
  std::vector<Matrix> sums(split.parts);
  for (Matrix& sum : sums) sum.resize(a.cols(), b.cols());
  const double cost =
      0.05 * real(split.size(0) * std::min(kTile, a.cols()) * std::min(kTile, b.cols()));
  const auto block = [&](Index part, Index tile) {
    const auto [i, j] = tiles[tile];
    return sums[part].block(i, j, std::min(kTile, a.cols() - i), std::min(kTile, b.cols() - j));
  };
  context.parallel_for(length(tiles) * split.parts, cost, [&](Index task) {
    const auto [i, j] = tiles[task / split.parts];
    const Index part = task % split.parts;
    auto own = block(part, task / split.parts);
    own.setZero();
    typed_kernels<T>().cross(a.panel(split.begin(part), i, own.rows()),
                             b.panel(split.begin(part), j, own.cols()), split.size(part),
                             symmetric && i == j, own.data(), a.cols());
  });
  if (split.parts == 1 && !symmetric) return std::move(sums[0]);
  context.parallel_for(length(tiles), real(kTile * kTile * split.parts), [&](Index tile) {
    const auto [i, j] = tiles[tile];
    auto own = block(0, tile);
    for (Index part = 1; part < split.parts; ++part) own += block(part, tile);
    if (symmetric && i == j) own.template triangularView<Eigen::StrictlyLower>() = own.transpose();
    if (symmetric && i != j) sums[0].block(j, i, own.cols(), own.rows()) = own.transpose();
  });
  return std::move(sums[0]);
}

template Matrix cross_product(const Columns<float>&, const Columns<float>&, Context&);
template Matrix cross_product(const Columns<double>&, const Columns<double>&, Context&);

Columns<double> product(const Columns<double>& x, const Matrix& w, Context& context) {
  Columns<double> result(x.rows(), w.cols());
  const RowSplit split(x.padded_rows(), 64, x.padded_rows() + 1);
  context.parallel_for(split.parts, 0.06 * real(split.size(0) * w.size()), [&](Index part) {
    kernels().f64.combine(x.panel(split.begin(part)), w.data(), w.rows(), split.size(part),
                          result.target(split.begin(part)));
  });
  return result;
}

}  // namespace fastlingam
