#include "fastlingam/direct/direct_search.hpp"

#include "fastlingam/direct/root_finder.hpp"

namespace fastlingam {

Indices direct_order(const std::vector<Sample>& samples, MeasureFactory measure,
                     const Knowledge& knowledge, Index count, Context& context) {
  const Index variables = samples.front().cols();
  Progress progress(context, count);
  PooledMeasure pooled(samples, measure, context);
  RootFinder finder(pooled, variables, context);
  Indices remaining = first_indices(variables);
  Indices order;
  while (length(order) < count) {
    const Index root = finder.find(next_candidates(knowledge, remaining, variables), remaining);
    order.push_back(root);
    remaining.erase(std::find(remaining.begin(), remaining.end(), root));
    if (length(order) < count && remaining.size() > 1) finder.remove(root, remaining);
    progress.advance();
  }
  return order;
}

}  // namespace fastlingam
