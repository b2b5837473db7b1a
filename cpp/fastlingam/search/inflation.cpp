// In a measured table all pairs of residuals may stay slightly correlated. The search would take
// that crowd for edges, so their evidence is discounted as in genomic control (Devlin and Roeder
// 1999).
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/score/tuning.hpp"
#include "fastlingam/search/order_search.hpp"

namespace fastlingam {
namespace {

/// Of the squared z-scores of all pairs: their mean, and the share that would put their median
/// beyond kMinInflation times that of independent columns.
Eigen::Array2d crowd_of(const Columns<float>& units, Index rows, Context& context) {
  constexpr double kNullMedian = 0.4549;
  constexpr Index kStrip = 24;
  const Index size = units.cols();
  Eigen::Array2Xd sums(2, size);
  const double cost = 0.01 * real(kStrip * size * units.rows());
  context.parallel_for((size + kStrip - 1) / kStrip, cost, [&](Index strip) {
    const Index first = strip * kStrip;
    const Index count = std::min(kStrip, size - first);
    Eigen::ArrayXXd products = Eigen::ArrayXXd::Zero(first + count, count);
    kernels().f32.cross(units.panel(0, 0, first + count), units.panel(0, first, count),
                        units.padded_rows(), false, products.data(), products.rows());
    for (Index j = 0; j < count; ++j) {
      const auto scores = real(rows) * products.col(j).head(first + j).square();
      sums.col(first + j) << scores.min(tuning::kMaxSquaredScore).sum(),
          real((scores > tuning::kMinInflation * kNullMedian).count());
    }
  });
  return sums.rowwise().sum() / (real(size * (size - 1)) / 2);
}

}  // namespace

double OrderSearch::dispersion() const {
  Index free_rows = 0;
  for (const Sample& sample : samples_) free_rows += sample.free_rows();
  return inflation_ * (real(selector_.rows()) / real(free_rows));
}

/// It is exactly 1 unless the residuals are clearly correlated.
double OrderSearch::residual_inflation() const {
  const Index size = length(order());
  if (size < tuning::kMinForInflation) return 1;
  const Index count = std::min(size, tuning::kMaxForInflation);
  Eigen::Array2d crowd = Eigen::Array2d::Zero();
  for (Index g = 0; g < length(samples_); ++g) {
    Columns<float> units(samples_[g].rows(), count, context_);
    context_.parallel_for(count, 1e3 + 2 * real(units.rows()),
                          [&](Index k) { store_unit(residual(g, k * size / count), units, k); });
    crowd += crowd_of(units, samples_[g].free_rows() - 1, context_) / real(length(samples_));
  }
  // The edges that a dense graph still lacks raise the mean too, but hardly the median.
  return crowd[0] > tuning::kMinInflation && crowd[1] > 0.5 ? crowd[0] : 1;
}

void OrderSearch::allow_for_inflation() {
  inflation_ = residual_inflation();
  if (inflation_ == 1) return;
  set_penalty(initial_penalty(constraints_.pairs()), false);
  descend();
}

}  // namespace fastlingam
