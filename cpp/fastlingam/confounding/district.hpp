// The equations of variables whose noises are correlated through bidirected edges.
#pragma once

#include <cmath>

#include "fastlingam/confounding/mixed_graph.hpp"
#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// In standard deviations. Members are numbered by their position in `members`.
struct District {
  Indices members;
  /// The members and their parents, in increasing order.
  Indices columns;
  /// Row a turns those columns into member a's noise.
  Matrix unmixing;
  /// Of the noises. It is zero where there is no bidirected edge.
  Matrix covariance;
  Matrix precision;
  /// By member, and then by parent. They take the other members' equations as known.
  std::vector<Vector> standard_errors;
  std::vector<std::pair<Index, Index>> bidirected;
  /// The negative log-likelihood with Gaussian noise, but for a constant. It is infinite if the
  /// equations cannot be solved.
  double gaussian_cost = HUGE_VAL;
};

/// By residual iterative conditional fitting (Drton, Eichler and Richardson 2009), until a round
/// gains less than `tolerance` in log-likelihood.
District fit_district(const Sample& sample, const Variant& graph, const Indices& members,
                      double tolerance);

/// One column for each member.
Columns<double> noises_of(const District& district, const Sample& sample);

}  // namespace fastlingam
