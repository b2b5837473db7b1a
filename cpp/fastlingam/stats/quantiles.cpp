#include "fastlingam/stats/quantiles.hpp"

#include <cmath>
#include <stdexcept>

namespace fastlingam {
namespace {

void require_level(double level) {
  if (!(level >= 0 && level <= 1)) throw std::invalid_argument("a level must be from 0 to 1");
}

/// Weibull's position among `count` values in order, from 0.
double position_of(double level, double count) {
  return std::clamp(count * level + level - 1, 0.0, count - 1);
}

/// The work of sorting this many values.
double sorting_cost(double count) { return 5 * count * std::log2(count + 2); }

}  // namespace

Matrix keyed_quantiles(const Indices& keys, const std::vector<double>& values,
                       const Indices& wanted, const std::vector<double>& levels, Index draws,
                       Context& context) {
  if (keys.size() != values.size()) throw std::invalid_argument("each value needs a key");
  for (const double level : levels) require_level(level);
  const Indices listed = distinct(wanted);
  std::vector<std::vector<double>> by_key(listed.size());
  for (Index k = 0; k < length(keys); ++k) {
    if (contains(listed, keys[k])) by_key[position_in(listed, keys[k])].push_back(values[k]);
  }
  Matrix found(length(levels), length(listed));
  const double cost = sorting_cost(real(length(keys)) / real(length(listed) + 1));
  context.parallel_for(length(listed), cost, [&](Index k) {
    std::vector<double>& own = by_key[k];
    const auto numbers_end =
        std::partition(own.begin(), own.end(), [](double x) { return !std::isnan(x); });
    std::sort(own.begin(), numbers_end);
    const Index negatives = std::lower_bound(own.begin(), numbers_end, 0.0) - own.begin();
    const Index count = std::max({draws, length(own), Index{1}});
    const Index zeros = count - length(own);
    const auto at = [&](double position) {
      const auto rank = static_cast<Index>(position);
      if (rank < negatives) return own[rank];
      return rank < negatives + zeros ? 0.0 : own[rank - zeros];
    };
    for (Index l = 0; l < length(levels); ++l) {
      const double position = position_of(levels[l], real(count));
      const double share = position - std::floor(position);
      found(l, k) = at(position) * (1 - share) + at(std::ceil(position)) * share;
    }
  });
  Matrix quantiles(length(levels), length(wanted));
  for (Index k = 0; k < length(wanted); ++k) {
    quantiles.col(k) = found.col(position_in(listed, wanted[k]));
  }
  return quantiles;
}

}  // namespace fastlingam
