#include "fastlingam/linalg/canonical_order.hpp"

#include <cmath>

#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

constexpr Index kBlockRows = 512;

/// Distances from the mean, over their own mean size. A cell that is not finite becomes 0.
void remove_units(Eigen::Map<Vector> column) {
  auto values = column.array();
  const double sum = values.sum();
  if (std::isfinite(sum)) {
    values -= sum / real(values.size());
  } else {
    const auto known = values.isFinite();
    const double mean = known.select(values, 0).sum() / std::max(real(known.count()), 1.0);
    values = known.select(values - mean, 0);
  }
  const double size = kernels().total_magnitude(column.data(), column.size());
  if (size > 0 && size < HUGE_VAL) {
    values *= real(values.size()) / size;
  } else {
    values = 0;
  }
}

/// Sums term(column's stretch, position) over the listed columns, for each row.
template <class Term>
Eigen::ArrayXd row_sums(const Columns<double>& values, const Indices& columns, Context& context,
                        const Term& term) {
  Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(values.rows());
  const Index size = std::clamp(padded(values.rows() / 64), kRowPadding, kBlockRows);
  context.parallel_for((values.rows() + size - 1) / size, 0.5 * real(size * values.cols()),
                       [&](Index k) {
                         const Index count = std::min(size, values.rows() - k * size);
                         for (const Index j : columns) {
                           sums.segment(k * size, count) +=
                               term(values.vector(j).segment(k * size, count).array(), j);
                         }
                       });
  return sums;
}

}  // namespace

// A column's key weighs its cells by the sizes of their rows, which tells apart even columns with
// the same values, such as ranks. A row's key is then an arbitrary projection of the sorted
// columns.
CanonicalOrder canonical_order(const std::vector<Table>& tables, Index movable, Context& context) {
  const Index size = tables.at(0).cols;
  CanonicalOrder order{first_indices(size), {}};
  std::vector<Columns<double>> copies;
  copies.reserve(tables.size());
  Vector keys = Vector::Zero(size);
  Vector leans = keys;
  for (const Table& table : tables) {
    Columns<double>& values = copies.emplace_back(copy_columns(table, context));
    context.parallel_for(size, real(table.rows), [&](Index j) { remove_units(values.vector(j)); });
    const Eigen::ArrayXd sizes =
        row_sums(values, order.columns, context, [](const auto& own, Index) { return own.abs(); });
    const Eigen::ArrayXd weights = sizes / (sizes + real(size));
    context.parallel_for(size, real(table.rows), [&](Index j) {
      keys[j] += (values.vector(j).array().abs() * weights).sum();
      leans[j] += (values.vector(j).array() * weights).sum();
    });
  }
  keys += 0.7 * leans.cwiseAbs();
  std::stable_sort(order.columns.begin(), order.columns.begin() + movable,
                   [&](Index a, Index b) { return keys[a] < keys[b]; });

  Random random(0, 0);
  Vector direction(size);
  for (const Index j : order.columns)
    direction[j] = std::copysign(100 + 100 * random.uniform(), leans[j]);
  for (const Columns<double>& values : copies) {
    Eigen::ArrayXd sums = row_sums(values, order.columns, context,
                                   [&](const auto& own, Index j) { return own * direction[j]; });
    // Only the fraction counts, so that any stretch of the order is a fair sample of the rows.
    sums = 8 * (sums - sums.round());
    order.rows.push_back(sorting_order(sums.data(), sums.size()));
  }
  return order;
}

}  // namespace fastlingam
