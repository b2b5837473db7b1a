#include "fastlingam/linalg/columns.hpp"

#include <new>
#include <utility>

#include "fastlingam/runtime/dispatch.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace fastlingam {

void AlignedDelete::operator()(void* memory) const {
  ::operator delete(memory, std::align_val_t{alignment});
}

std::unique_ptr<void, AlignedDelete> allocate_aligned(std::size_t bytes) {
  // Faulting in small pages would cost a tenth of a medium-sized fit.
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const bool huge = bytes >= kHugePage / 2;
  const std::size_t alignment = huge ? kHugePage : 64;
  bytes = (bytes / alignment + 1) * alignment;
  void* memory = ::operator new(bytes, std::align_val_t{alignment});
#ifdef __linux__
  if (huge) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return {memory, AlignedDelete{alignment}};
}

Columns<double> copy_columns(const Table& table, Context& context) {
  constexpr Index kBlockRows = 128;
  constexpr Index kBlockCols = 256;
  Columns<double> columns(table.rows, table.cols, context);
  const Index down = (table.rows + kBlockRows - 1) / kBlockRows;
  const Index across = (table.cols + kBlockCols - 1) / kBlockCols;
  const double cost = real(kBlockRows * std::min(kBlockCols, table.cols));
  context.parallel_for(down * across, cost, [&](Index block) {
    const Table source = table;  // a local copy, which the stores cannot alias
    const Index top = block % down * kBlockRows;
    const Index left = block / down * kBlockCols;
    const Index bottom = std::min(source.rows, top + kBlockRows);
    for (Index j = left; j < std::min(source.cols, left + kBlockCols); ++j) {
      double* column = columns.col(j);
      for (Index r = top; r < bottom; ++r) column[r] = source(r, j);
    }
  });
  return columns;
}

Matrix to_matrix(const Columns<double>& columns) {
  Matrix matrix(columns.rows(), columns.cols());
  for (Index j = 0; j < columns.cols(); ++j) matrix.col(j) = columns.vector(j);
  return matrix;
}

Matrix cross_product(const Columns<double>& a, const Columns<double>& b, Context& context) {
  constexpr Index kTile = 60;
  const bool symmetric = &a == &b;
  std::vector<std::pair<Index, Index>> tiles;
  for (Index j = 0; j < b.cols(); j += kTile) {
    for (Index i = 0; i < (symmetric ? j + 1 : a.cols()); i += kTile) tiles.emplace_back(i, j);
  }
  const RowSplit split(a.padded_rows(), 1024, 1 + 31 / std::max(length(tiles), Index{1}));
  std::vector<Matrix> sums(split.parts, Matrix::Zero(a.cols(), b.cols()));
  const double cost =
      0.05 * real(split.size(0) * std::min(kTile, a.cols()) * std::min(kTile, b.cols()));
  context.parallel_for(length(tiles) * split.parts, cost, [&](Index task) {
    const auto [i, j] = tiles[task / split.parts];
    const Index part = task % split.parts;
    kernels().f64.cross(a.panel(split.begin(part), i, std::min(kTile, a.cols() - i)),
                        b.panel(split.begin(part), j, std::min(kTile, b.cols() - j)),
                        split.size(part), symmetric && i == j, &sums[part](i, j), a.cols());
  });
  Matrix result = std::move(sums[0]);
  for (Index part = 1; part < split.parts; ++part) result += sums[part];
  if (symmetric) result.triangularView<Eigen::StrictlyLower>() = result.transpose();
  return result;
}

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
