#include "fastlingam/stats/correction.hpp"

#include <algorithm>

namespace fastlingam {

Vector adjust_p_values(const Vector& p_values, Correction correction, Index unlisted) {
  const Index count = p_values.size();
  const Index tests = count + unlisted;
  if (correction == Correction::kNone) return p_values;
  if (correction == Correction::kBonferroni) return (p_values * real(tests)).cwiseMin(1);
  Indices ranked = first_indices(count);
  std::sort(ranked.begin(), ranked.end(),
            [&](Index a, Index b) { return p_values[a] < p_values[b]; });
  Vector adjusted(count);
  // Holm steps down from the smallest p-value; the other two step up from the largest.
  const bool down = correction == Correction::kHolm;
  double running = down ? 0 : 1;
  for (Index step = 0; step < count; ++step) {
    const Index rank = down ? step : count - 1 - step;
    const double factor = correction == Correction::kBenjaminiHochberg
                              ? real(tests) / real(rank + 1)
                              : real(tests - rank);
    const double scaled = std::min(1.0, factor * p_values[ranked[rank]]);
    running = down ? std::max(running, scaled) : std::min(running, scaled);
    adjusted[ranked[rank]] = running;
  }
  return adjusted;
}

}  // namespace fastlingam
