#include "bindings/graph.hpp"
#include "bindings/options.hpp"
#include "fastlingam/ica/precision.hpp"
#include "fastlingam/models/moving_average.hpp"
#include "fastlingam/models/requirements.hpp"
#include "fastlingam/ranking/ranking.hpp"
#include "fastlingam/regression/covariates.hpp"
#include "fastlingam/regression/partial_out.hpp"
#include "fastlingam/repair/impute.hpp"

namespace fastlingam::bindings {
namespace {

// The keys are the members of the classes in _graph/fitted.py.

py::dict as_dict(SparseEquations&& equations) {
  py::dict result("graph"_a = to_python(equations.graph),
                  "intercept"_a = std::move(equations.intercept),
                  "noise_variance"_a = std::move(equations.noise_variance),
                  "scale"_a = std::move(equations.scale), "n_samples"_a = equations.factor.rows);
  if (equations.covariate_weights.size() + equations.factor_loadings.size() > 0) {
    const Index size = equations.graph.variables();
    equations.factor_loadings.conservativeResize(size, Eigen::NoChange);
    result["background"] = py::dict("weights"_a = std::move(equations.covariate_weights),
                                    "means"_a = std::move(equations.covariate_means),
                                    "loadings"_a = std::move(equations.factor_loadings),
                                    "spent_rows"_a = equations.spent_rows);
  }
  if (!equations.shares.empty()) result["shares"] = to_array(equations.shares);
  if (equations.factor.size() == 0 && equations.factor.rows > 0) {
    result["standard_errors"] = to_array(equations.standard_errors);
  } else {
    result["triangle"] = std::move(equations.factor.upper);
    if (equations.forbidden.size() > 0) result["forbidden"] = std::move(equations.forbidden);
    if (equations.inflation.size() > 0) result["inflation"] = std::move(equations.inflation);
    result["is_uneven"] = equations.is_uneven;
  }
  return result;
}

py::dict as_dict(IcaDetails&& ica) {
  return py::dict("weights"_a = std::move(ica.weights),
                  "standard_errors"_a = std::move(ica.standard_errors),
                  "non_gaussianity"_a = std::move(ica.non_gaussianity),
                  "feedback_score"_a = ica.feedback_score, "iterations"_a = ica.iterations);
}

py::dict as_dict(VarDetails&& var) {
  return py::dict("weights"_a = std::move(var.weights), "intercept"_a = std::move(var.intercept),
                  "residuals"_a = std::move(var.residuals),
                  "whiteness"_a = std::move(var.whiteness),
                  "moving_average"_a = std::move(var.moving_average));
}

py::dict as_dict(const SparseSearchDetails& search) {
  return py::dict("score"_a = search.score, "price"_a = search.penalty,
                  "reversal_costs"_a = to_python(search.reversal_costs),
                  "edges_dropped"_a = search.edges_dropped, "min_share"_a = search.min_share,
                  "uses_copula"_a = search.uses_copula, "inflation"_a = search.inflation,
                  "ignores_factors"_a = search.ignores_factors);
}

py::dict as_dict(const Repair& repair) {
  Indices cells;
  for (const auto& [row, column] : repair.cells) cells.insert(cells.end(), {row, column});
  return py::dict("cells"_a = to_array(cells).reshape({length(repair.cells), Index{2}}),
                  "rows"_a = to_array(repair.rows), "shared_scale"_a = repair.shared_scale,
                  "filled"_a = repair.filled, "empty_rows"_a = repair.empty_rows,
                  "unseen_pairs"_a = repair.unseen_pairs);
}

py::dict as_dict(const RedundantColumns& columns) {
  return py::dict("constant"_a = columns.constant, "repeated"_a = columns.repeated,
                  "coinciding"_a = columns.coinciding);
}

/// The causes, the effects, the scores and the redundant columns.
py::tuple rank(const Array& array, Indices regulators, Index covariates, Index top,
               const Resources& resources) {
  const Table table = view(array);
  const RankingOptions options{std::move(regulators), covariates, top};
  const Ranking found =
      run(resources, [&](Context& context) { return rank_edges(table, options, context); });
  py::array_t<Index> causes(length(found.pairs)), effects(length(found.pairs));
  py::array_t<double> scores(length(found.pairs));
  const auto copy = [&](auto* out, auto member) {
    for (const RankedPair& pair : found.pairs) *out++ = pair.*member;
  };
  copy(causes.mutable_data(), &RankedPair::cause);
  copy(effects.mutable_data(), &RankedPair::effect);
  copy(scores.mutable_data(), &RankedPair::score);
  return py::make_tuple(causes, effects, scores, as_dict(found.redundant));
}

/// By edge: 2 if the knowledge requires it, 1 if it rules out the reverse, and otherwise 0.
Indices assumed_of(const SparseGraph& graph, const Knowledge& knowledge) {
  Indices assumed;
  for (Index i = 0; i < graph.variables(); ++i) {
    for (Index k = graph.starts[i]; k < graph.starts[i + 1]; ++k) {
      const Index j = graph.causes[k];
      if (j >= graph.variables()) {
        assumed.push_back(knowledge.lagged_edge(i, j) == 1 ? 2 : 0);
      } else if (knowledge.requires_edge(i, j)) {
        assumed.push_back(2);
      } else {
        assumed.push_back(knowledge.forbids_edge(j, i) || knowledge.precedence(j, i) > 0 ? 1 : 0);
      }
    }
  }
  return assumed;
}

py::dict fit(const std::vector<Array>& arrays, const py::handle& options,
             const Resources& resources) {
  const std::vector<Table> tables = views(arrays);
  const Model model = model_from(options);
  SparseFit fit =
      run(resources, [&](Context& context) { return fit_graph(tables, model, context); });
  py::list groups;
  const Knowledge& knowledge = model.settings.knowledge;
  for (SparseEquations& equations : fit.groups) {
    py::dict further;
    if (!knowledge.empty()) further["assumed"] = to_array(assumed_of(equations.graph, knowledge));
    py::list curves, levels;
    for (const Curve& own : equations.shapes.curves) {
      curves.append(py::make_tuple(own.cause, own.effect, own.places, own.bend, own.log_size,
                                   own.pulls, own.offset, own.is_only_size));
    }
    for (const Levels& own : equations.shapes.levels) {
      levels.append(py::make_tuple(own.variable, own.values, own.intercepts, own.codes));
    }
    if (!curves.empty() || !levels.empty()) further["shapes"] = py::make_tuple(curves, levels);
    groups.append(py::dict(**as_dict(std::move(equations)), **further));
  }
  py::dict result("order"_a = fit.order, "groups"_a = groups, "converged"_a = fit.converged);
  if (!fit.ancestors.empty()) result["ancestors"] = fit.ancestors;
  result["redundant"] = as_dict(fit.redundant);
  if (fit.ica) result["ica"] = as_dict(std::move(*fit.ica));
  if (fit.var) result["var"] = as_dict(std::move(*fit.var));
  if (fit.search) result["search"] = as_dict(*fit.search);
  for (Index g = 0; g < length(fit.repairs); ++g) groups[g]["repair"] = as_dict(fit.repairs[g]);
  return result;
}

/// The stacked values, and for a series the scales of their rows.
py::tuple imputed(const std::vector<Array>& arrays, bool is_series, const py::handle& edges,
                  bool errors, bool shared_scale, const Resources& resources) {
  const std::vector<Table> runs = views(arrays);
  const SparseGraph graph = graph_from(edges);
  const Index covariates = std::max(Index{0}, runs.at(0).cols - graph.columns);
  Imputed found = run(resources, [&](Context& context) {
    const MaskedTable masked(with_lags({runs, {}}, 0, context), runs, is_series, covariates,
                             context);
    return impute(masked, graph, {errors, shared_scale}, 0, context);
  });
  return py::make_tuple(std::move(found.values), std::move(found.scales));
}

/// The weights of the first column's regression on the others.
Vector regress_first(const Array& array, const py::handle& options, const Resources& resources) {
  const Table table = view(array);
  PruneOptions pruning = pruning_from(options);
  pruning.for_tests = false;
  return run(resources, [&](Context& context) -> Vector {
    const Sample sample = standardize(table, context);
    const SparseGraph graph = estimate_equations(sample, 1, {0}, {}, pruning, context).graph;
    return to_dense(graph).row(0).tail(table.cols - 1);
  });
}

}  // namespace

void bind_models(py::module_& module) {
  module.def("fit", fit);
  module.def("rank_edges", rank);
  module.def("redundant_columns",
             [](const std::vector<Array>& arrays, Index covariates, const Resources& resources) {
               const std::vector<Table> tables = views(arrays);
               return as_dict(run(resources, [&](Context& context) {
                 return redundant_columns(tables, covariates, {}, context);
               }));
             });
  module.def("non_gaussianity_by_chance", non_gaussianity_by_chance);
  module.attr("MIN_ROWS_WHEN_WIDE") = kMinRowsWhenWide;
  module.def("requirements", [](const py::handle& model, const Indices& rows, Index columns) {
    const Requirements found = requirements(model_from(model), rows, columns);
    return py::make_tuple(found.rows, found.columns, found.is_wide, found.distinct_rows,
                          found.takes_redundant_columns);
  });
  module.def("is_finite", [](const Array& array, const Resources& resources) {
    const Table table = view(array);
    return run(resources, [&](Context& context) { return is_finite(table, context); });
  });
  module.def("innovations", [](const Array& array, Matrix autoregression, Matrix moving_average,
                               Vector intercept, const Resources& resources) {
    const Table series = view(array);
    const Varma varma{std::move(autoregression), std::move(moving_average), std::move(intercept)};
    return run(resources, [&](Context& context) { return innovations(series, varma, context); });
  });
  module.def("imputed", imputed);
  module.def(
      "partial_out", [](const Array& first, const Array& second, const Resources& resources) {
        const Table predictors = view(first);
        const Table targets = view(second);
        PartialledOut found = run(
            resources, [&](Context& context) { return partial_out(predictors, targets, context); });
        return py::make_tuple(std::move(found.slopes), std::move(found.residuals));
      });
  module.def("adjusted", [](const Array& array, Index covariates, const Resources& resources) {
    const Table table = view(array);
    return run(resources, [&](Context& context) -> Matrix {
      const Sample sample = adjusted_sample(table, covariates, Constants::kZeroed, context);
      return (to_matrix(sample.values, context) * sample.scale.asDiagonal()).rowwise() +
             sample.mean.transpose();
    });
  });
  module.def("regress_first", regress_first);
  module.def("with_lags", [](const std::vector<Array>& arrays, const Vector& scales, Index lags,
                             const Resources& resources) {
    const Series series{views(arrays), scales};
    return run(resources, [&](Context& context) {
      return to_matrix(with_lags(series, lags, context), context);
    });
  });
}

}  // namespace fastlingam::bindings
