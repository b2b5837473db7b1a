#include "fastlingam/regression/redundant_columns.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/regression/covariates.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/errors.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

/// One absurd row makes all columns correlate, so the other rows must agree too.
bool agree_in_each_row(const Table& table, Index a, Index b, double slope, Context& context) {
  const auto column = [&](Index j) -> Eigen::ArrayXd {
    return filled_with_means(middle_columns(table, j, 1), context).vector(0);
  };
  const Eigen::ArrayXd x = column(a);
  const Eigen::ArrayXd y = column(b);
  Index origin = 0;
  x.abs().minCoeff(&origin);
  const double offsets = std::abs(y[origin]) + std::abs(slope * x[origin]);
  const auto tolerance = 1e-6 * (y.abs() + std::abs(slope) * x.abs() + offsets);
  return ((y - y[origin] - slope * (x - x[origin])).abs() <= tolerance).all();
}

}  // namespace

std::vector<Indices> earlier_twins(const Sample& sample, const Indices& places, Context& context) {
  // Copies have the same projection on any direction, so they lie together once sorted by one.
  constexpr double kWindow = 1e-4;
  constexpr Index kMaxTwins = 8;
  Random random(0, 0);
  Vector probe = Vector::NullaryExpr(sample.rows(), [&] { return random.normal(); });
  probe.normalize();
  std::vector<std::pair<double, Index>> projections(sample.cols());
  context.parallel_for(sample.cols(), real(sample.rows()), [&](Index j) {
    projections[j] = {std::abs(kernels().dot(sample.values.col(j), probe.data(), probe.size())), j};
  });
  std::sort(projections.begin(), projections.end());
  std::vector<Indices> twins(sample.cols());
  context.parallel_for(sample.cols(), real(sample.rows()), [&](Index k) {
    const auto [own, j] = projections[k];
    if (own == 0 && sample.values.vector(j).isZero(0)) return;
    auto other =
        std::lower_bound(projections.begin(), projections.end(), std::pair(own - kWindow, j));
    for (; other != projections.end() && other->first < own + kWindow; ++other) {
      if (places[other->second] < places[j] &&
          std::abs(sample.correlation_of(other->second, j)) > 1 - 1e-9) {
        twins[j].push_back(other->second);
        if (length(twins[j]) == kMaxTwins) break;
      }
    }
    std::sort(twins[j].begin(), twins[j].end());
  });
  return twins;
}

RedundantColumns redundant_columns(const std::vector<Table>& tables, Index covariates,
                                   const Indices& preferred, Context& context) {
  const Index size = tables.at(0).cols - covariates;
  std::vector<char> is_constant(size), is_repeated(size);
  Indices order = first_indices(size + covariates);
  std::stable_partition(order.begin(), order.end(),
                        [&](Index j) { return contains(preferred, j); });
  for (Index g = 0; g < length(tables); ++g) {
    Sample sample;
    in_group(g, length(tables), [&] { sample = rough_sample(tables[g], covariates, context); });
    const std::vector<Indices> twins = earlier_twins(sample, inverse_permutation(order), context);
    context.parallel_for(size, 50, [&](Index j) {
      const auto is_copy = [&](Index i) {
        const double slope =
            std::copysign(sample.scale[j] / sample.scale[i], sample.correlation_of(i, j));
        return covariates > 0 || agree_in_each_row(tables[g], i, j, slope, context);
      };
      if (sample.values.vector(j).isZero(0)) is_constant[j] = 1;
      if (any_in(twins[j], is_copy)) is_repeated[j] = 1;
    });
  }
  RedundantColumns found;
  for (Index j = 0; j < size; ++j) {
    if (is_constant[j] != 0) {
      found.constant.push_back(j);
    } else if (is_repeated[j] != 0) {
      found.repeated.push_back(j);
    }
  }
  return found;
}

}  // namespace fastlingam
