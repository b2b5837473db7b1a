// Other starts for the search, where the data give it little to follow.
#include <cmath>

#include "fastlingam/runtime/random.hpp"
#include "fastlingam/search/likelihood_search.hpp"

namespace fastlingam {

/// Whether most residuals look Gaussian. Many orders then score alike, and slides find no slope.
bool LikelihoodSearch::is_unsure() const {
  constexpr double kLeastEvidence = 1;
  const double gaussian = kGaussianEntropy * real(families_.rows()) - kLeastEvidence;
  Index vague = 0;
  for (const Index v : order()) {
    vague += best().families[v]->shape > gaussian && !families_.has_ties(v) ? 1 : 0;
  }
  return families_.is_cautious() || 2 * vague > length(order());
}

/// Each restart swaps a few pairs in the best order, as FLOP does (Wienöbst et al. 2025). Dense
/// graphs have the most local optima, so they get the most patience.
void LikelihoodSearch::restart() {
  // A restart takes time about quadratic in the variables.
  constexpr Index kMostRestarts = 40;
  constexpr Index kBudget = kMostRestarts * 20 * 20;
  const Index size = length(order());
  if (!neighbourhoods_.is_complete()) return;
  const Index most = std::min(kMostRestarts, kBudget / (size * size));
  const double density = real(length(best().edges())) / real(size);
  const auto patience = static_cast<Index>(square(density));
  Random random(0, 0);
  for (Index tries = 0, fruitless = 0; tries < most && fruitless < patience && is_unsure();
       ++tries) {
    const Ordering kept = best();
    Indices shaken = order();
    for (Index swaps = std::llround(std::log(real(size))); swaps > 0; --swaps) {
      const Index place = random.below(size);
      std::swap(shaken[place], shaken[random.below(size)]);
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
