// Repetitive causal discovery (Maeda and Shimizu 2020). Several groups combine each test by
// Fisher's method.
#pragma once

#include "fastlingam/ancestry/tested_column.hpp"

namespace fastlingam {

struct RcdOptions {
  Index most_regressors = 2;
  double correlation_level = 0.01;
  double independence_level = 0.01;
  double normality_level = 0.01;
  /// Where a least-squares residual is dependent, try the one of least HSIC too.
  bool hsic_regression = false;
  Bandwidth bandwidth = Bandwidth::kMedian;
  /// If set, independent means an F-correlation under this, in place of HSIC's test.
  std::optional<double> most_f_correlation = std::nullopt;
};

/// By variable, in increasing order. They are not closed under taking ancestors' ancestors.
std::vector<Indices> rcd_ancestors(const Samples& samples, const RcdOptions& options,
                                   Context& context);

struct RcdGraph {
  std::vector<Indices> parents;
  std::vector<std::pair<Index, Index>> confounded;
};

RcdGraph rcd_graph(const Samples& samples, const std::vector<Indices>& ancestors,
                   double correlation_level, Context& context);

}  // namespace fastlingam
