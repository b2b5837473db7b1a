#include "fastlingam/search/rare_values.hpp"

#include <cmath>

#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/score/penalty.hpp"
#include "fastlingam/score/tuning.hpp"

namespace fastlingam {
namespace {

bool is_mostly_one_value(const double* values, Index rows) {
  // Such a column shows two equal neighbours early on, which spares all others the sort.
  const double* end = values + std::min(rows, Index{64});
  return std::adjacent_find(values, end) != end && has_few_values(sorted_copy(values, rows), 0);
}

}  // namespace

RareValues::RareValues(const Samples& samples, Context& context)
    : samples_(samples), skews_(Matrix::Zero(samples.at(0).cols(), length(samples))) {
  context.parallel_for(skews_.rows(), 100 * real(length(samples)), [&](Index j) {
    for (Index g = 0; g < length(samples); ++g) {
      if (is_mostly_one_value(samples[g].unadjusted().values.col(j), samples[g].rows())) {
        skews_(j, g) = samples[g].values.vector(j).array().cube().mean();
      }
    }
  });
}

// The products' sum is matched to a Poisson count by its first three moments, and its evidence is
// the exponent of Chernoff's bound.
bool RareValues::meet_by_chance(Index first, Index second, double penalty) const {
  if (skews_.row(first).cwiseProduct(skews_.row(second)).isZero(0)) return false;
  double apparent = 0;
  double evidence = 0;
  for (Index g = 0; g < length(samples_); ++g) {
    const double rows = real(samples_[g].rows());
    const double correlation = samples_[g].correlation_of(first, second);
    const double gain = squared_score(square(correlation), samples_[g].rows()) / 2;
    const double skew = skews_(first, g) * skews_(second, g);
    // The count over its expectation, less one.
    const double excess = correlation * skew;
    apparent += gain;
    evidence +=
        excess > 1e-3 ? rows / square(skew) * ((1 + excess) * std::log1p(excess) - excess) : gain;
  }
  return evidence <
         std::min(joint_gain(penalty, length(samples_)), tuning::kMinShareOfApparent * apparent);
}

}  // namespace fastlingam
