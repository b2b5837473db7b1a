#include "fastlingam/score/noise_model.hpp"

#include <array>
#include <cmath>
#include <functional>
#include <stdexcept>
#include <utility>

#include "fastlingam/linalg/columns.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

// A value u, in mean absolute deviations from the centre, is binned at u / (1 + |u| / kReach). That
// keeps fine bins in the middle, and gives even the wildest outlier a bin.
constexpr Index kBins = kNoiseBins;
constexpr double kReach = 5;
constexpr double kBinWidth = 2 * kReach / kBins;
constexpr double kClip = 4;

using Histogram = Eigen::Array<double, kBins, 1>;

double bin_position(Index bin) { return (real(bin) + 0.5) * kBinWidth - kReach; }
double unwarped(double position) { return position / (1 - std::abs(position) / kReach); }
/// The width of a bin in the values' own terms.
double bin_size(Index bin) { return kBinWidth / square(1 - std::abs(bin_position(bin)) / kReach); }

using Density = std::function<double(double)>;

std::vector<Density> symmetric_shapes() {
  std::vector<Density> all;
  for (const double degrees : {1.5, 2.5, 4.0, 7.0}) {
    all.emplace_back([=](double x) { return std::pow(1 + x * x / degrees, -(degrees + 1) / 2); });
  }
  for (const double power : {0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 6.0, 20.0}) {
    all.emplace_back([=](double x) { return std::exp(-std::pow(std::abs(x), power)); });
  }
  return all;
}

std::vector<Density> skewed_shapes() {
  std::vector<Density> all;
  for (const double shape : {1.0, 2.0, 5.0}) {
    all.emplace_back([=](double x) { return x > 0 ? std::pow(x, shape - 1) * std::exp(-x) : 0; });
  }
  return all;
}

/// A shape's centre and spread, by the rule that the values' own are found by.
std::array<double, 2> centre_and_spread(const Density& density) {
  Eigen::ArrayXd x = Eigen::ArrayXd::LinSpaced(2000, -6, 6).sinh();
  Eigen::ArrayXd mass = x.unaryExpr(density) * (1 + x.square()).sqrt();
  mass /= mass.sum();
  double centre = (x * mass).sum();
  double spread = ((x - centre).abs() * mass).sum();
  for (int round = 0; round < 2; ++round) {
    const Eigen::ArrayXd clipped = x.max(centre - kClip * spread).min(centre + kClip * spread);
    centre = (clipped * mass).sum();
    spread = ((clipped - centre).abs() * mass).sum();
  }
  return {centre, spread};
}

/// The log of each bin's probability, for a shape that is shifted and for each stretch of it.
void tabulate(const Density& density, double shift, std::vector<Histogram>& table) {
  const auto [centre, spread] = centre_and_spread(density);
  for (const double stretch : {0.95, 1.0, 1.05}) {
    Histogram mass = Histogram::Zero();
    for (Index bin = 0; bin < kBins; ++bin) {
      // The side points soften a sharp edge by about what estimated weights blur it.
      const double u = stretch * unwarped(bin_position(bin)) + shift;
      for (const double side : {-0.06, -0.02, 0.02, 0.06}) {
        mass[bin] += density(centre + spread * (u + side)) * bin_size(bin);
      }
    }
    // A trace of a flat density limits what a stray value can cost.
    table.emplace_back((0.998 * mass / mass.sum() + 0.002 / kBins).log());
  }
}

/// The fixed densities. Each is its own mirror image or has one among the others, so their even
/// and odd parts on half of the bins give all their likelihoods.
class FixedDensities {
 public:
  static constexpr Index kPairs = 63;
  static constexpr Index kSymmetric = 36;
  static constexpr Index kCount = 2 * kPairs + kSymmetric;

  FixedDensities() : even_(kPairs + kSymmetric, kHalf), odd_(kPairs, kHalf) {
    std::vector<Histogram> table;
    for (const Density& shape : symmetric_shapes()) tabulate(shape, kShift, table);
    for (const Density& shape : skewed_shapes()) {
      for (const double shift : {-kShift, 0.0, kShift}) tabulate(shape, shift, table);
    }
    for (const Density& shape : symmetric_shapes()) tabulate(shape, 0, table);
    for (Index step = 0; step < kHalf; ++step) {
      for (Index k = 0; k < length(table); ++k) {
        const double above = table[k][kHalf + step];
        const double below = table[k][kHalf - 1 - step];
        even_.col(step)[k] = (above + below) / 2;
        if (k < kPairs) odd_.col(step)[k] = (above - below) / 2;
      }
    }
  }

  /// Writes each one's log-likelihood, plus the log of its prior probability.
  void log_likelihoods(const double* counts, double* out) const {
    std::array<const double*, kHalf> evens, odds;
    std::array<double, kHalf> sums, differences;
    Index used = 0;
    for (Index step = 0; step < kHalf; ++step) {
      evens[used] = even_.col(step);
      odds[used] = odd_.col(step);
      sums[used] = -counts[kHalf + step] - counts[kHalf - 1 - step];
      differences[used] = counts[kHalf + step] - counts[kHalf - 1 - step];
      used += sums[used] != 0 ? 1 : 0;
    }
    std::array<double, whole_vectors(kPairs + kSymmetric)> even;
    std::array<double, whole_vectors(kPairs)> odd{};
    even.fill(-std::log(real(kCount)));
    const auto subtract_sum = kernels().subtract_sum;
    subtract_sum(even.data(), evens.data(), sums.data(), used, length(even), even.data());
    subtract_sum(odd.data(), odds.data(), differences.data(), used, length(odd), odd.data());
    for (Index k = 0; k < kPairs; ++k) {
      out[k] = even[k] + odd[k];
      out[kPairs + k] = even[k] - odd[k];
    }
    std::copy_n(&even[kPairs], kSymmetric, out + 2 * kPairs);
  }

 private:
  static constexpr Index kHalf = kBins / 2;
  static constexpr double kShift = 0.06;

  /// One column per distance from the middle.
  Columns<double> even_;
  Columns<double> odd_;
};

Vector bell(double width) {
  const double bins = width / kBinWidth;
  const auto reach = std::min(static_cast<Index>(4 * bins) + 1, kBins - 1);
  const auto offsets = Eigen::ArrayXd::LinSpaced(2 * reach + 1, -real(reach), real(reach));
  const Vector weights = (-0.5 * (offsets / bins).square()).exp();
  return -weights / weights.sum();  // negated, since the kernel subtracts
}

/// The log-likelihood of each value's bin under the smoothed histogram of the other values. The
/// counts have kBins zeros on either side.
double leave_one_out(const double* counts, Index bins, double rows, const Vector& bell) {
  const Index reach = bell.size() / 2;
  std::array<const double*, 2 * kBins> shifted;
  for (Index shift = -reach; shift <= reach; ++shift) shifted[shift + reach] = counts - shift;
  // A value's own weight, averaged over where it lies between two bins.
  const double own = -(2 * bell[reach] + bell[reach + 1]) / 3;
  constexpr double kFloor = 1.0 / kBins;
  std::array<double, kBins> smooth;
  std::fill_n(smooth.begin(), bins, kFloor - own);
  kernels().subtract_sum(smooth.data(), shifted.data(), bell.data(), bell.size(), bins,
                         smooth.data());
  return kernels().sum_of_logs(counts, smooth.data(), bins, kFloor) - rows * std::log(rows);
}

}  // namespace

NoiseModel::NoiseModel(Index rows) : rows_(rows) {
  for (int k = 0; k < kWidths; ++k) bells_[k] = bell(0.2 * (1 << k) * std::pow(real(rows), -0.2));
}

double NoiseModel::negative_log_likelihood(const double* values, Index count) const {
  // It is never destroyed, since a thread may still be at work when the process exits.
  static const FixedDensities& fixed = *new FixedDensities();
  static const Histogram log_sizes =
      Histogram::NullaryExpr([](Index bin) { return bin_size(bin); }).log();
  const Kernels& kernel = kernels();
  const double rows = real(count);

  // Two rounds of clipping keep an outlier from squeezing the rest into a few bins.
  double centre = 0;
  double spread = kernel.total_magnitude(values, count) / rows;
  if (!std::isfinite(spread)) throw std::invalid_argument("the noise is not finite");
  for (int round = 0; round < 2; ++round) {
    const double low = centre - kClip * spread;
    const double high = centre + kClip * spread;
    centre = kernel.clipped_sum(values, count, low, high) / rows;
    spread = kernel.clipped_distance(values, count, low, high, centre) / rows;
    spread = std::max(spread, 1e-100);
  }

  // Each value is shared between its two nearest bins, so the counts vary smoothly with the data.
  alignas(64) std::array<double, 3 * kBins> with_margins{};
  double* counts = &with_margins[kBins];
  kernel.warped_histogram(values, count, {centre, kBinWidth * spread, kBinWidth / kReach},
                          counts - 1);
  counts[0] += std::exchange(counts[-1], 0);
  counts[kBins - 1] += std::exchange(counts[kBins], 0);
  Index first = 0;
  Index end = kBins;
  while (counts[first] == 0) ++first;
  while (counts[end - 1] == 0) --end;

  std::array<double, whole_vectors(FixedDensities::kCount + kWidths)> log_likelihoods;
  log_likelihoods.fill(-1e300);
  fixed.log_likelihoods(counts, log_likelihoods.data());
  for (int k = 0; k < kWidths; ++k) {
    log_likelihoods[FixedDensities::kCount + k] =
        leave_one_out(counts + first, whole_vectors(end - first), rows, bells_[k]) - 3.0;
  }
  return rows * std::log(spread) + kernel.dot(counts, log_sizes.data(), kBins) -
         kernel.log_sum_exp(log_likelihoods.data(), length(log_likelihoods));
}

}  // namespace fastlingam
