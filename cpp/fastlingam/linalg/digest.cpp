#include "fastlingam/linalg/digest.hpp"

#include <cmath>
#include <cstdlib>
#include <cstring>

namespace fastlingam {
namespace {

constexpr Index kCellsPerTask = 1 << 16;
constexpr std::uint64_t kRowStep = 0x9e3779b97f4a7c15ULL;
constexpr std::uint64_t kColumnStep = 0x94d049bb133111ebULL;

/// One to one, so a change in a single cell always shows.
std::uint64_t scrambled(std::uint64_t z) {
  z = (z ^ (z >> 32)) * 0xbf58476d1ce4e5b9ULL;
  return z ^ (z >> 29);
}

std::uint64_t key_of(Index row, Index col) {
  return static_cast<std::uint64_t>(row) * kRowStep + static_cast<std::uint64_t>(col) * kColumnStep;
}

std::uint64_t bits_of(double value) {
  // Adding zero turns -0 into 0.
  value += 0.0;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return std::isnan(value) ? ~std::uint64_t{0} : bits;
}

}  // namespace

std::uint64_t digest(const Table& table, Context& context) {
  // The cells' hashes are added, so they can be read in the order of memory.
  const bool by_rows = std::abs(table.col_stride) < std::abs(table.row_stride);
  const Index lines = by_rows ? table.rows : table.cols;
  const Index cells = by_rows ? table.cols : table.rows;
  const Index tasks = std::min(lines, 1 + lines * cells / kCellsPerTask);
  std::vector<std::uint64_t> sums(tasks);
  context.parallel_for(tasks, real(kCellsPerTask), [&](Index task) {
    std::uint64_t sum = 0;
    const Index step = by_rows ? table.col_stride : table.row_stride;
    const std::uint64_t key_step = by_rows ? kColumnStep : kRowStep;
    for (Index line = task * lines / tasks; line < (task + 1) * lines / tasks; ++line) {
      const double* values = table.data + line * (by_rows ? table.row_stride : table.col_stride);
      std::uint64_t key = by_rows ? key_of(line, 0) : key_of(0, line);
      for (Index k = 0; k < cells; ++k, key += key_step)
        sum += scrambled(bits_of(values[k * step]) + key);
    }
    sums[task] = sum;
  });
  return std::accumulate(sums.begin(), sums.end(), scrambled(key_of(table.rows, table.cols)));
}

}  // namespace fastlingam
