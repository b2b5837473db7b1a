// A result with matrices in place of sparse graphs, as fit_model gives it.
#pragma once

#include "fastlingam/models/fit.hpp"

namespace fastlingam {

/// x_i = intercept_i + sum_j weights(i, j) x_j + noise_i, in the data's own units.
struct Equations {
  Matrix weights;
  Vector intercept;
  Vector noise_variance;
  /// What tests of the graph need: the columns in order, their factor and every column's scale.
  Indices columns;
  OrderedFactor factor;
  Vector scale;
};

struct SearchDetails {
  /// The penalised negative log-likelihood of the standardised data, and the price of one edge.
  double score = 0;
  double price = 0;
  /// If asked for: the score lost by reversing each edge, and NaN where there is no edge.
  Matrix reversal_costs;
};

struct Fit {
  Indices order;
  /// One per table.
  std::vector<Equations> groups;
  bool converged = true;
  std::optional<IcaDetails> ica;
  std::optional<VarDetails> var;
  std::optional<SearchDetails> search;
};

Fit to_dense(SparseFit fit);
SparseFit to_sparse(Fit fit);

}  // namespace fastlingam
