#include "fastlingam/stats/bandwidth.hpp"

#include <cmath>

#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/stats/joint_hsic.hpp"

namespace fastlingam {
namespace {

double quantile(const std::vector<double>& increasing, double share) {
  const double position = share * real(length(increasing) - 1);
  const auto below = static_cast<Index>(position);
  return increasing[below] + (position - real(below)) * (increasing[below + 1] - increasing[below]);
}

}  // namespace

double rule_of_thumb_width(const double* values, Index rows, double deviation, Bandwidth rule) {
  const std::vector<double> increasing = sorted_copy(values, rows);
  const double spread = (quantile(increasing, 0.75) - quantile(increasing, 0.25)) / 1.349;
  return (rule == Bandwidth::kScott ? 1.059 : 0.9) *
         (spread > 0 ? std::min(deviation, spread) : deviation) * std::pow(real(rows), -0.2);
}

Vector kernel_widths(const Table& table, Bandwidth rule) {
  if (rule == Bandwidth::kMedian) return Vector::Constant(table.cols, joint_kernel_width(table));
  Vector widths = Vector::Ones(table.cols);
  for (Index j = 0; j < table.cols; ++j) {
    const Vector column = Vector::NullaryExpr(table.rows, [&](Index r) { return table(r, j); });
    const double squares = (column.array() - column.mean()).square().sum();
    if (!(squares > 0)) continue;
    const double deviation = std::sqrt(squares / real(table.rows - 1));
    widths[j] = rule_of_thumb_width(column.data(), table.rows, deviation, rule);
  }
  return widths;
}

}  // namespace fastlingam
