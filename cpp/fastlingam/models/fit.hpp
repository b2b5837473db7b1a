// What every model takes and returns.
#pragma once

#include <cstdint>
#include <optional>

#include "fastlingam/models/equations.hpp"
#include "fastlingam/regression/redundant_columns.hpp"
#include "fastlingam/repair/repair.hpp"

namespace fastlingam {

struct Settings {
  Knowledge knowledge;
  PruneOptions pruning;
  std::uint64_t seed = 0;
};

/// The ICA estimate before any order is imposed on it.
struct IcaDetails {
  Matrix weights;
  Matrix standard_errors;
  /// By variable: how far its noise is from Gaussian, in standard errors.
  Vector non_gaussianity;
  /// From 0, if the weights are triangular to within sampling error, to 1.
  double feedback_score = 0;
  Index iterations = 0;
};

/// The plain autoregression behind a time-series fit.
struct VarDetails {
  /// M_1 ... M_k side by side.
  Matrix weights;
  Vector intercept;
  Matrix residuals;
  /// By variable: the p-value of a test that its residuals are not autocorrelated.
  Vector whiteness;
  /// Theta_1 ... Theta_q side by side, if the model has a moving average.
  std::optional<Matrix> moving_average = std::nullopt;
};

struct SparseSearchDetails {
  /// The penalised negative log-likelihood of the standardised data, and the penalty of one edge.
  double score = 0;
  double penalty = 0;
  /// If asked for: the search's edges, each weighted by the score lost by reversing it.
  SparseGraph reversal_costs;
  /// By group: how many edges explained under `min_share` of their effect's variance, and went.
  Indices edges_dropped = {};
  double min_share = 0;
  /// Whether the graph was found from normal scores.
  bool uses_copula = false;
  /// What the penalty was multiplied by because the residuals stayed correlated, or 1.
  double inflation = 1;
  /// Whether some table shows hidden factors, though none were to be fitted.
  bool ignores_factors = false;
};

struct SparseFit {
  Indices order;
  /// One per table.
  std::vector<SparseEquations> groups;
  bool converged = true;
  std::optional<IcaDetails> ica;
  std::optional<VarDetails> var;
  std::optional<SparseSearchDetails> search;
  /// One per group, or none if the tables were taken as they are.
  std::vector<Repair> repairs = {};
  /// By variable: those that RCD found.
  std::vector<Indices> ancestors = {};
  /// The columns of a wide table that took no part, and have no edges.
  RedundantColumns redundant = {};
};

}  // namespace fastlingam
