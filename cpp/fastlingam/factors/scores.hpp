// Each row's values of the hidden factors, by stochastic EM (Celeux and Diebolt 1985).
#pragma once

#include <optional>

#include "fastlingam/factors/components.hpp"
#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// A table in the form in which factors are sought: standardised and less its covariates, with no
/// row larger than the median one and no cell beyond four deviations. A wild row or cell would
/// otherwise be a component of its own. Missing cells are at their column's mean.
struct TamedTable {
  /// The last `covariates` columns are those.
  TamedTable(const Table& table, Index covariates, Context& context);
  /// From standardised columns.
  TamedTable(Columns<double> values, Context& context);

  Sample sample;
  /// What each row was divided by.
  Vector row_scales;
};

/// The scores are draws from their posterior. Its means, like plain components, would take up a
/// little of every noise, and so leave all the residuals correlated.
class FactorScores {
 public:
  /// With no `count`, it is that of the components that stand out.
  FactorScores(TamedTable table, std::optional<Index> count, Context& context);

  Index count() const { return scores_.cols(); }
  /// The tamed table, with the scores as its last columns.
  Columns<double> beside_the_table() const;
  /// Keeps the graph's edges, and in turn fits their weights beside the scores and draws the scores
  /// from what those weights leave. Components that only the graph made fall under the `margin`.
  void refine(const SparseGraph& graph, double margin = kLaterMargin);
  /// For the rows as they were given: uncorrelated, with variance 1, and with the strongest first.
  Matrix for_the_given_rows() &&;

 private:
  void draw(const Columns<double>& values, double margin);
  void scale_rows(const Vector& scales);

  TamedTable table_;
  std::optional<Index> count_;
  Context& context_;
  /// Orthonormal.
  Columns<double> scores_;
  std::uint64_t draws_ = 0;
};

}  // namespace fastlingam
