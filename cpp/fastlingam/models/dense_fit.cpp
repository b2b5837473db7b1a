#include "fastlingam/models/dense_fit.hpp"

#include <cmath>
#include <utility>

namespace fastlingam {

Fit to_dense(SparseFit fit) {
  Fit dense{std::move(fit.order), {}, fit.converged, std::move(fit.ica), std::move(fit.var), {}};
  for (SparseEquations& group : fit.groups) {
    dense.groups.push_back({to_dense(group.graph), std::move(group.intercept),
                            std::move(group.noise_variance), std::move(group.columns),
                            std::move(group.factor), std::move(group.scale)});
  }
  if (fit.search) {
    dense.search = {fit.search->score, fit.search->penalty,
                    to_dense(fit.search->reversal_costs, NAN)};
  }
  return dense;
}

SparseFit to_sparse(Fit fit) {
  SparseFit sparse{std::move(fit.order), {}, fit.converged, std::move(fit.ica),
                   std::move(fit.var),   {}};
  for (Equations& group : fit.groups) {
    sparse.groups.push_back({to_sparse(group.weights), std::move(group.intercept),
                             std::move(group.noise_variance), std::move(group.columns),
                             std::move(group.factor), std::move(group.scale)});
  }
  if (fit.search) {
    sparse.search = {fit.search->score, fit.search->price,
                     to_sparse(fit.search->reversal_costs, NAN)};
  }
  return sparse;
}

}  // namespace fastlingam
