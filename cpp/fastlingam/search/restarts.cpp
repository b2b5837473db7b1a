// Other starts for the search, where the data give it little to follow.
#include <cmath>

#include "fastlingam/runtime/random.hpp"
#include "fastlingam/score/tuning.hpp"
#include "fastlingam/search/order_search.hpp"

namespace fastlingam {

/// Whether most residuals look Gaussian. Many orders then score alike, and reinsertions find no
/// slope.
bool OrderSearch::is_unsure() const {
  Index vague = 0;
  for (const Index v : order()) vague += looks_gaussian(v) ? 1 : 0;
  return 2 * vague > length(order());
}

/// Each restart swaps a few pairs in the best order, as FLOP does (Wienöbst et al. 2025). Dense
/// graphs have the most local optima, so they get the most patience.
void OrderSearch::restart() {
  const Index size = length(order());
  if (!candidate_sets_.is_complete()) return;
  const Index most = std::min(tuning::kMaxRestarts, tuning::kRestartBudget / (size * size));
  const double density = real(length(best().edges())) / real(size);
  const auto patience = static_cast<Index>(square(density));
  Random random(0, 0);
  for (Index tries = 0, fruitless = 0; tries < most && fruitless < patience && is_unsure();
       ++tries) {
    const Ordering kept = best();
    Indices shaken = order();
    for (Index swaps = std::llround(std::log(real(size))); swaps > 0; --swaps) {
      const Index position = random.below(size);
      std::swap(shaken[position], shaken[random.below(size)]);
    }
    state_.set_keys(constraints_.keys_near(shaken));
    choose_all_parents();
    descend();
    const bool gains = score() < kept.score() - kNegligible;
    if (!gains) state_.restore(kept);
    fruitless = gains ? 0 : fruitless + 1;
  }
}

}  // namespace fastlingam
