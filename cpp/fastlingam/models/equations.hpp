// From a causal order to weighted edges: the step that most models end with.
#pragma once

#include "fastlingam/graph/curves.hpp"
#include "fastlingam/graph/knowledge.hpp"
#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/prune/pruning.hpp"

namespace fastlingam {

/// x_i = intercept_i + the weighted sum of its causes + noise_i, in the data's own units.
struct SparseEquations {
  SparseGraph graph;
  Vector intercept;
  Vector noise_variance;
  /// What tests of the graph need: the columns in order, their factor and every column's scale.
  Indices columns;
  OrderedFactor factor;
  Vector scale;
  /// A fit with no factor has these instead: each edge's standard error, given the other parents.
  std::vector<double> standard_errors = {};
  /// As in OrderedSample.
  Mask forbidden = {};
  Matrix inflation = {};
  /// Whether the inflation is owed, at least in part, to noise of uneven size.
  bool is_uneven = false;
  /// Empty, or by edge: the share of its effect's variance that it explains.
  std::vector<double> shares = {};
  /// Empty, or with a row for each variable: what a unit of each covariate, and of each hidden
  /// factor, adds to its equation. The intercepts are those at the covariates' means.
  Matrix covariate_weights = {};
  Vector covariate_means = {};
  Matrix factor_loadings = {};
  /// How many of the rows those used up. `factor.rows` has the others.
  Index spent_rows = 0;
  /// The variables that their parents gave exactly, where that is no error. They were left none.
  Indices exact = {};
  /// Empty if each edge is a line with even noise, and each variable continuous.
  Shapes shapes = {};
};

/// The sample's first `variables` columns have equations, and any others precede them all.
OrderedSample order_sample(const Sample& sample, Index variables, const Indices& order,
                           const Knowledge& knowledge, const PruneOptions& pruning,
                           Context& context);

/// Prunes the edges that the order and the knowledge allow, and adds those that it requires. Where
/// a forbidden path remains, it loses its weakest edge.
Parents choose_parents(const OrderedSample& ordered, const Knowledge& knowledge,
                       const PruneOptions& pruning, Context& context);

/// Least squares on the given parents. A variable outside the order has none.
SparseEquations fit_equations(OrderedSample ordered, const Parents& parents, Context& context);

/// The three steps above, in turn.
SparseEquations estimate_equations(const Sample& sample, Index variables, const Indices& order,
                                   const Knowledge& knowledge, const PruneOptions& pruning,
                                   Context& context);

/// Least squares of each variable on its parents, which are columns in increasing order. It needs
/// no factor of the whole sample. An equation that is exact throws DataError, or if `lenient` is
/// left empty and listed.
SparseEquations fit_families(const Sample& sample, const std::vector<Indices>& parents,
                             bool lenient, Context& context);

/// The same, where `fit` gives each variable's equation.
SparseEquations fit_families(const Sample& sample, const std::vector<Indices>& parents,
                             const std::function<Equation(Index)>& fit, bool lenient,
                             Context& context);

/// The rest of the equations whose weights were found some other way. The standard errors are
/// those that least squares would have.
SparseEquations complete_equations(const Sample& sample, SparseGraph graph, Context& context);

}  // namespace fastlingam
