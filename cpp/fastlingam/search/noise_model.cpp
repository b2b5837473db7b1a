#include "fastlingam/search/noise_model.hpp"

#include <array>
#include <cmath>
#include <functional>

#include "fastlingam/linalg/columns.hpp"
#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

// A value u, in mean absolute deviations from the centre, is binned at u / (1 + |u| / kReach). That
// keeps fine bins in the middle, and gives even the wildest outlier a place.
constexpr Index kBins = 256;
constexpr double kReach = 5;
constexpr double kBinWidth = 2 * kReach / kBins;
constexpr double kClip = 4;

using Histogram = Eigen::Array<double, kBins, 1>;

double bin_position(Index bin) { return (real(bin) + 0.5) * kBinWidth - kReach; }
double unwarped(double position) { return position / (1 - std::abs(position) / kReach); }
/// The width of a bin in the values' own terms.
double bin_size(Index bin) { return kBinWidth / square(1 - std::abs(bin_position(bin)) / kReach); }

using Density = std::function<double(double)>;

std::vector<Density> shapes() {
  std::vector<Density> all;
  for (const double degrees : {1.5, 2.5, 4.0, 7.0}) {
    all.emplace_back([=](double x) { return std::pow(1 + x * x / degrees, -(degrees + 1) / 2); });
  }
  for (const double power : {0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 6.0, 20.0}) {
    all.emplace_back([=](double x) { return std::exp(-std::pow(std::abs(x), power)); });
  }
  for (const double sign : {-1.0, 1.0}) {
    for (const double shape : {1.0, 2.0, 5.0}) {
      all.emplace_back([=](double x) {
        return sign * x > 0 ? std::pow(sign * x, shape - 1) * std::exp(-sign * x) : 0;
      });
    }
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

/// One column per candidate: the log of each bin's probability.
Columns<double> tabulate_candidates() {
  const std::vector<Density> all = shapes();
  Columns<double> table(kBins, 9 * length(all));
  Index column = 0;
  for (const Density& density : all) {
    const auto [centre, spread] = centre_and_spread(density);
    Histogram mass;
    for (const double shift : {-0.06, 0.0, 0.06}) {
      for (const double stretch : {0.95, 1.0, 1.05}) {
        for (Index bin = 0; bin < kBins; ++bin) {
          // The side points soften a sharp edge by about what estimated weights blur it.
          const double u = stretch * unwarped(bin_position(bin)) + shift;
          mass[bin] = 0;
          for (const double side : {-0.06, -0.02, 0.02, 0.06}) {
            mass[bin] += density(centre + spread * (u + side)) * bin_size(bin);
          }
        }
        // A trace of a flat density limits what a stray value can cost.
        table.vector(column++) = (0.998 * mass / mass.sum() + 0.002 / kBins).log();
      }
    }
  }
  return table;
}

/// Each value is shared between its two nearest bins, so the counts vary smoothly with the data.
Histogram histogram_of(const Vector& values, double centre, double spread) {
  constexpr Index kBlock = 256;
  std::array<double, kBins + 2> counts{};
  for (Index begin = 0; begin < values.size(); begin += kBlock) {
    const auto u = values.segment(begin, std::min(kBlock, values.size() - begin)).array() - centre;
    const Eigen::Array<double, Eigen::Dynamic, 1, 0, kBlock> positions =
        u / (kBinWidth * spread + u.abs() * (kBinWidth / kReach)) + (kBins + 1) / 2.0;
    for (const double position : positions) {
      const auto bin = static_cast<Index>(position);
      counts[bin] += real(bin + 1) - position;
      counts[bin + 1] += position - real(bin);
    }
  }
  counts[1] += counts[0];
  counts[kBins] += counts[kBins + 1];
  return Eigen::Map<Histogram>(&counts[1]);
}

/// The log-likelihood of each value's bin under the smoothed histogram of the other values.
double leave_one_out(const Histogram& counts, double rows, double width_in_bins) {
  const auto reach = std::min(static_cast<Index>(4 * width_in_bins) + 1, kBins - 1);
  const Eigen::ArrayXd offsets =
      Eigen::ArrayXd::LinSpaced(2 * reach + 1, -real(reach), real(reach));
  Eigen::ArrayXd kernel = (-0.5 * (offsets / width_in_bins).square()).exp();
  kernel /= kernel.sum();
  std::array<double, 3 * kBins> negated{};
  Eigen::Map<Histogram>{&negated[kBins]} = -counts;
  std::array<const double*, 2 * kBins> shifted;
  for (Index shift = -reach; shift <= reach; ++shift)
    shifted[shift + reach] = &negated[kBins - shift];
  Histogram smooth = Histogram::Zero();
  kernels().subtract_sum(smooth.data(), shifted.data(), kernel.data(), kernel.size(), kBins,
                         smooth.data());
  // A value's own weight, averaged over where it lies between two bins.
  const double own = (2 * kernel[reach] + kernel[reach + 1]) / 3;
  const Histogram mass = ((smooth - own).max(0) + 1.0 / kBins) / rows;
  return (counts * mass.log()).sum();
}

}  // namespace

double negative_log_likelihood(const Vector& values, double grain) {
  static const Columns<double> candidates = tabulate_candidates();
  static const Histogram log_sizes =
      Histogram::NullaryExpr([](Index bin) { return bin_size(bin); }).log();
  const double rows = real(values.size());

  // Two rounds of clipping keep an outlier from squeezing the rest into a few bins.
  double centre = 0;
  double spread = std::max(values.cwiseAbs().mean(), 1e-100);
  for (int round = 0; round < 2; ++round) {
    const auto clipped = values.array().max(centre - kClip * spread).min(centre + kClip * spread);
    centre = clipped.mean();
    spread = std::max({(clipped - centre).abs().mean(), 0.25 * grain, 1e-100});
  }
  const Histogram counts = histogram_of(values, centre, spread);

  constexpr int kWidths = 3;
  Eigen::ArrayXd log_likelihoods = Eigen::ArrayXd::Zero(candidates.cols() + kWidths);
  kernels().f64.cross(candidates.panel(), {counts.data(), kBins, 1}, kBins, false,
                      log_likelihoods.data(), candidates.cols());
  log_likelihoods -= std::log(real(candidates.cols()));
  for (int k = 0; k < kWidths; ++k) {
    const double width = std::max(0.2 * (1 << k) * std::pow(rows, -0.2), 0.6 * grain / spread);
    log_likelihoods[candidates.cols() + k] = leave_one_out(counts, rows, width / kBinWidth) - 3.0;
  }
  const double best = log_likelihoods.maxCoeff();
  const double mixture = best + std::log((log_likelihoods - best).max(-50).exp().sum());
  return rows * std::log(spread) + (counts * log_sizes).sum() - mixture;
}

double rounding_grain(const double* column, Index rows) {
  const std::vector<double> values = sorted_copy(column, rows);
  // For each row that is tied with another, the distance to the nearest different value.
  std::vector<double> gaps;
  for (auto begin = values.begin(); begin != values.end();) {
    const auto end = std::upper_bound(begin, values.end(), *begin);
    const double below = begin == values.begin() ? INFINITY : *begin - *(begin - 1);
    const double above = end == values.end() ? INFINITY : *end - *begin;
    if (end - begin > 1) gaps.insert(gaps.end(), end - begin, std::min(below, above));
    begin = end;
  }
  if (2 * length(gaps) <= rows) return 0;
  std::nth_element(gaps.begin(), gaps.begin() + length(gaps) / 2, gaps.end());
  return gaps[gaps.size() / 2];
}

}  // namespace fastlingam
