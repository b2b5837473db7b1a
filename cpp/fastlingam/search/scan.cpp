#include "fastlingam/search/scan.hpp"

#include <array>
#include <cmath>

#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/search/leaders.hpp"

namespace fastlingam {
namespace {

// A block of residuals stays in the second cache while the columns stream past.
constexpr Index kBlock = 48;
constexpr Index kTile = 60;

using Tile = Eigen::Array<double, kBlock, kTile>;

/// Calls consider(cause, target, r²) for the strong products of the scores' further columns with
/// the residuals from `first_target` on, which are of `columns`.
template <class Consider>
void scan_further_columns(const Columns<float>& residuals, const Indices& columns,
                          Index first_target, double least, const ParentSelector& selector,
                          const Consider& consider, Context& context) {
  std::vector<std::pair<Index, const double*>> further;
  for (Index v = 0; v < length(selector.scores()); ++v) {
    for (const double* column : selector.scores()[v]->further_columns())
      further.emplace_back(v, column);
  }
  const double cost = 0.02 * real(kTile * (length(columns) - first_target) * residuals.rows());
  context.parallel_for((length(further) + kTile - 1) / kTile, cost, [&](Index task) {
    const Index begin = task * kTile;
    Columns<float> units(residuals.rows(), std::min(kTile, length(further) - begin));
    for (Index i = 0; i < units.cols(); ++i) store_unit(further[begin + i].second, units, i);
    for (Index first = first_target; first < length(columns); first += kBlock) {
      const Index count = std::min(kBlock, length(columns) - first);
      Tile products = Tile::Zero();
      kernels().f32.cross(residuals.panel(0, first, count), units.panel(), units.padded_rows(),
                          false, products.data(), kBlock);
      for (Index i = 0; i < units.cols(); ++i) {
        for (Index j = 0; j < count; ++j) {
          const Index cause = further[begin + i].first;
          if (square(products(j, i)) < least || cause == columns[first + j]) continue;
          consider(cause, columns[first + j], square(products(j, i)));
        }
      }
      context.poll();
    }
  });
}

}  // namespace

std::vector<CandidateList> scan_residuals(const Ordering& ordering, const Indices& targets,
                                          double least, const ParentSelector& selector,
                                          Context& context) {
  const Samples& samples = selector.samples();
  const Constraints& constraints = selector.constraints();
  // The targets come last, and among them those that can cause nothing. Each target is compared
  // with the possible causes before it.
  Indices columns;
  const Indices wanted = sorted(targets);
  for (Index j = 0; j < constraints.columns(); ++j) {
    if (constraints.may_be_cause(j) && !contains(wanted, j)) columns.push_back(j);
  }
  const Index first_target = length(columns);
  columns.insert(columns.end(), targets.begin(), targets.end());
  const Index causes = std::stable_partition(columns.begin(), columns.end(),
                                             [&](Index j) { return constraints.may_be_cause(j); }) -
                       columns.begin();
  std::vector<Columns<float>> residuals;
  residuals.reserve(samples.size());
  for (const Sample& sample : samples)
    residuals.emplace_back(sample.rows(), length(columns), context);
  context.parallel_for(length(columns), 2 * real(selector.rows()), [&](Index k) {
    const Index j = columns[k];
    const bool fitted = j < ordering.variables() && ordering.families[j];
    for (Index g = 0; g < length(samples); ++g) {
      store_unit(selector.residual(g, j, fitted ? ordering.families[j]->parents : Indices()),
                 residuals[g], k);
    }
  });

  Leaders leaders(constraints.columns(), selector.candidate_sets().quota(), least);
  const auto consider = [&](Index a, Index b, double partial_r2) {
    const auto is_new = [&](Arrow edge) {
      return constraints.allows(edge) && !selector.candidate_sets().has(edge);
    };
    if (!is_new({a, b}) && !is_new({b, a})) return;
    leaders.offer(a, {b, partial_r2});
    leaders.offer(b, {a, partial_r2});
  };
  // A task is one block of targets, against one stretch of the causes before it.
  std::vector<std::pair<Index, Index>> tasks;
  const Index stretch = kTile * std::max(Index{8}, causes / kTile / 16);
  for (Index from = 0; from < causes; from += stretch) {
    for (Index first = first_target; first < length(columns); first += kBlock) {
      if (from < first + kBlock) tasks.emplace_back(first, from);
    }
  }
  const double cost = 0.02 * real(kBlock * std::min(causes, stretch) * selector.rows());
  context.parallel_for(length(tasks), cost, [&](Index task) {
    const auto [first, from] = tasks[task];
    const Index count = std::min(kBlock, length(columns) - first);
    const Index end = std::min({causes, first + count, from + stretch});
    for (Index begin = from; begin < end; begin += kTile) {
      const Index width = std::min(kTile, end - begin);
      Tile partial_r2s = Tile::Zero();
      for (const Columns<float>& own : residuals) {
        Tile products = Tile::Zero();
        kernels().f32.cross(own.panel(0, first, count), own.panel(0, begin, width),
                            own.padded_rows(), false, products.data(), kBlock);
        partial_r2s += real(own.rows()) / real(selector.rows()) * products.square();
      }
      std::array<float, kBlock> bars{};
      for (Index j = 0; j < count; ++j) bars[j] = leaders.bar(columns[first + j]);
      for (Index i = 0; i < width; ++i) {
        const float bar = leaders.bar(columns[begin + i]);
        for (Index j = std::max(Index{0}, begin + i + 1 - first); j < count; ++j) {
          const auto partial_r2 = static_cast<float>(partial_r2s(j, i));
          if (partial_r2 >= std::min(bar, bars[j])) {
            consider(columns[begin + i], columns[first + j], partial_r2);
          }
        }
      }
      context.poll();
    }
  });
  scan_further_columns(residuals[0], columns, first_target, least, selector, consider, context);
  return leaders.take();
}

}  // namespace fastlingam
