#include "fastlingam/repair/masked_table.hpp"

#include <cmath>

#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

constexpr double kFarSpreads = 3;
constexpr Index kMinValues = 3;

Columns<double> stacked(const std::vector<Table>& runs, Context& context) {
  if (runs.size() == 1) return copy_columns(runs[0], context);
  Index rows = 0;
  for (const Table& run : runs) {
    if (run.cols != runs[0].cols) throw std::invalid_argument("the tables' columns differ");
    rows += run.rows;
  }
  Columns<double> all(rows, runs.at(0).cols, context);
  context.parallel_for(all.cols(), 2 * real(rows), [&](Index j) {
    double* next = all.col(j);
    for (const Table& run : runs) {
      for (Index r = 0; r < run.rows; ++r) *next++ = run(r, j);
    }
  });
  return all;
}

Columns<double> observed_in(const Columns<double>& values, Index j) {
  const auto column = values.vector(j).array();
  if (column.isInf().any()) throw DataError("column {first} has infinite values", {j});
  Columns<double> observed(values.rows() - column.isNaN().count(), 1);
  if (observed.rows() < std::min(kMinValues, values.rows())) {
    throw DataError("column {first} has too few values to fill in the others", {j}, "remove it");
  }
  std::copy_if(column.begin(), column.end(), observed.col(0),
               [](double x) { return !std::isnan(x); });
  return observed;
}

}  // namespace

MaskedTable::MaskedTable(const std::vector<Table>& runs, bool is_series, Context& context)
    : is_series(is_series),
      values(stacked(runs, context)),
      flags(rows(), cols()),
      location_scales(cols()),
      coarse(cols()) {
  for (const Table& run : runs) {
    lengths.push_back(run.rows);
    for (Index r = 0; r < run.rows; ++r) depth.push_back(r);
  }
  Indices absent(cols());
  Vector gross(cols());
  context.parallel_for(cols(), 10 * real(rows()), [&](Index j) {
    const Columns<double> observed = observed_in(values, j);
    const Index count = observed.rows();
    absent[j] = rows() - count;
    LocationScale& typical = location_scales[j] = location_scale_of(observed.col(0), count);
    coarse[j] = is_coarse(observed.col(0), count) || !(typical.spread > 0) ? 1 : 0;
    if (coarse[j] != 0) {
      const auto own = observed.vector(0).array();
      typical = {own.mean(), std::sqrt((own - own.mean()).square().mean())};
    }
    if (!(typical.spread > 0)) typical.spread = 1;
    const double far = coarse[j] != 0 ? HUGE_VAL : kFarSpreads * typical.spread;
    gross[j] = coarse[j] != 0 ? HUGE_VAL : gross_distance(observed.col(0), count, typical, cols());
    for (Index r = 0; r < rows(); ++r) {
      const double distance = std::abs(values.col(j)[r] - typical.centre);
      flags(r, j) = (std::isnan(distance) ? kMissing : 0) | (distance > far ? kFar : 0) |
                    (distance > gross[j] ? kGross : 0);
    }
  });
  missing = std::accumulate(absent.begin(), absent.end(), Index{0});
  has_gross = gross.minCoeff() < HUGE_VAL;
}

Matrix MaskedTable::without(std::uint8_t hidden, const Flags& own) const {
  return Matrix::NullaryExpr(rows(), cols(), [&](Index r, Index j) {
    return (own(r, j) & hidden) != 0 ? location_scales[j].centre : values.col(j)[r];
  });
}

}  // namespace fastlingam
