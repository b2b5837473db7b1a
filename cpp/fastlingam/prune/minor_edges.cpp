#include "fastlingam/prune/minor_edges.hpp"

#include "fastlingam/regression/stepwise.hpp"

namespace fastlingam {

std::vector<double> drop_minor_parents(const Sample& sample, Index target, Indices& parents,
                                       const Indices& required, double min_share) {
  if (parents.empty()) return {};
  const Matrix among = sample.correlations_among(joined<Index>({parents, {target}}));
  const DenseCorrelations correlations(among);
  thread_local Stepwise fit;
  fit.reset(correlations, length(parents));
  for (Index k = 0; k < length(parents); ++k) fit.add(k);
  while (true) {
    std::pair<double, Index> least{min_share, -1};
    for (const Index k : fit.parents()) {
      if (fit.explained(k) < least.first && !contains(required, parents[k])) {
        least = {fit.explained(k), k};
      }
    }
    if (least.second < 0) break;
    fit.drop(least.second);
  }
  std::vector<double> shares;
  for (const Index k : sorted(fit.parents())) {
    parents[shares.size()] = parents[k];
    shares.push_back(fit.explained(k));
  }
  parents.resize(shares.size());
  return shares;
}

}  // namespace fastlingam
