#include "fastlingam/prune/pruning.hpp"

#include "fastlingam/prune/adaptive_lasso.hpp"

namespace fastlingam {

Parents prune(const OrderedSample& ordered, const Parents& allowed, const PruneOptions& options,
              Context& context) {
  if (options.method == Pruning::kNone) return allowed;
  const Index places = length(allowed);
  Parents kept(places);
  context.parallel_for(places - ordered.given, 4 * regression_cost(places), [&](Index k) {
    const Index place = places - 1 - k;  // the dearest first
    kept[place] = adaptive_lasso(ordered.factor, place, allowed[place], context);
  });
  return kept;
}

}  // namespace fastlingam
