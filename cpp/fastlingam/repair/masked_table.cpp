#include "fastlingam/repair/masked_table.hpp"

#include <cmath>

#include "fastlingam/regression/observed.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

constexpr double kFarSpreads = 3;
constexpr double kGrossSpreads = 4.5;
constexpr Index kMinValues = 3;
constexpr Index kManyColumns = 100;

/// In increasing order.
std::vector<double> observed_in(const Columns<double>& values, Index j) {
  const auto column = values.vector(j).array();
  if (column.isInf().any()) throw DataError("column {first} has infinite values", {j});
  std::vector<double> observed;
  std::copy_if(column.begin(), column.end(), std::back_inserter(observed),
               [](double x) { return !std::isnan(x); });
  if (length(observed) < std::min(kMinValues, values.rows())) {
    throw DataError("column {first} has too few values to fill in the others", {j}, "remove it");
  }
  std::sort(observed.begin(), observed.end());
  return observed;
}

/// Whether its tails are like Cauchy's, whose distances from the median at 80%, 90%, 95% and 97%
/// are 3.1, 6.3, 13 and 21 times the typical one. With rows enough, it tells them from a tenth of
/// errors.
bool is_wild(const std::vector<double>& distances) {
  constexpr Index kMinRowsForAll = 200;
  const auto quantile = [&](double share) {
    return distances[static_cast<Index>(share * real(length(distances)))];
  };
  const double middle = quantile(0.5);
  const double tail = quantile(0.9);
  if (middle == 0) return false;
  if (length(distances) < kMinRowsForAll) return tail > 4.7 * middle || quantile(0.95) > 8 * middle;
  return quantile(0.8) > 2.6 * middle && tail > 4.7 * middle && quantile(0.97) > 2.2 * tail;
}

/// The distance from the centre beyond the clearest gap, or infinity. In a Pareto tail, k times the
/// log of the ratio of the kth largest value to the next is exponential, with one mean for all k
/// (Rényi 1953). Lighter tails only make gaps rarer.
double absurd_distance(const std::vector<double>& distances, double spread, Index columns) {
  constexpr double kLevel = 0.01;
  const Index most = std::max(Index{1}, length(distances) / 20);
  const Index compared = std::clamp(length(distances) / 10, Index{5}, Index{200});
  if (length(distances) <= most + compared + 1) return HUGE_VAL;
  // The ties at the centre must not make a gap.
  const auto largest = [&](Index k) { return std::max(*(distances.end() - k), spread / 2); };
  const auto gap = [&](Index k) { return real(k) * std::log(largest(k) / largest(k + 1)); };
  for (Index k = most; k >= 1; --k) {
    if (largest(k) < kWildSpreads * spread) continue;
    double others = 1;
    for (Index next = k + 1; next <= k + compared; ++next) others += gap(next);
    const double p_value = std::pow(1 + gap(k) / others, -real(compared));
    if (p_value * real(columns * k * (k + 1)) < kLevel)
      return std::sqrt(largest(k) * largest(k + 1));
  }
  return HUGE_VAL;
}

}  // namespace

MaskedTable::MaskedTable(Columns<double> stacked, const std::vector<Table>& runs, bool is_series,
                         Index covariates, Context& context)
    : is_series(is_series),
      values(std::move(stacked)),
      flags(rows(), cols()),
      location_scales(cols()),
      log_ranges(cols()),
      coarse(cols()) {
  for (const Table& run : runs) {
    lengths.push_back(run.rows);
    for (Index r = 0; r < run.rows; ++r) depth.push_back(r);
  }
  Indices counts(cols());
  std::atomic<Index> wild{0};
  context.parallel_for(cols(), 40 * real(rows()), [&](Index j) {
    const std::vector<double> observed = observed_in(values, j);
    counts[j] = length(observed);
    const auto [centre, spread] = location_scales[j] = median_location_scale(observed);
    coarse[j] = has_few_values(observed, std::min(kMaxCoarseValues, counts[j] / 2)) ? 1 : 0;
    const std::vector<double> distances = sorted_distances(observed, centre);
    wild += is_wild(distances) || (cols() >= kManyColumns && distances[counts[j] / 2] == 0) ? 1 : 0;
    log_ranges[j] = std::log(std::max(observed.back() - observed.front(), spread));
    const double absurd = absurd_distance(distances, spread, cols());
    for (Index r = 0; r < rows(); ++r) {
      const double score = std::abs(values.col(j)[r] - centre) / spread;
      flags(r, j) = (std::isnan(score) ? kMissing : 0) | (score > kFarSpreads ? kFar : 0) |
                    (score > kGrossSpreads ? kGross : 0) | (score * spread > absurd ? kAbsurd : 0);
    }
  });
  flags.rightCols(covariates).setZero();
  missing = flags.size() - std::accumulate(counts.begin(), counts.end(), Index{0});
  fewest_observed = *std::min_element(counts.begin(), counts.end());
  has_wild_tails = wild > 1 && 3 * wild > cols();
  has_gross = flags.maxCoeff() >= kGross;
  if (2 * fewest_observed > rows()) return;
  const Observed observed(with_flags(flags, kMissing));
  for (Index a = 0; a < cols(); ++a) {
    for (Index b = a + 1; b < cols(); ++b) {
      if (counts[a] + counts[b] <= rows() && observed.share(a, b) == 0)
        unseen_pairs.emplace_back(a, b);
    }
  }
}

Matrix MaskedTable::without(std::uint8_t hidden, const Flags& own) const {
  return Matrix::NullaryExpr(rows(), cols(), [&](Index r, Index j) {
    return (own(r, j) & hidden) != 0 ? location_scales[j].centre : values.col(j)[r];
  });
}

}  // namespace fastlingam
