#include "bindings/graph.hpp"
#include "bindings/options.hpp"

namespace fastlingam::bindings {
namespace {

// The keys are the members of the classes in _graph/fitted.py.

py::dict as_dict(SparseEquations&& equations) {
  py::dict result("graph"_a = to_python(equations.graph),
                  "intercept"_a = std::move(equations.intercept),
                  "noise_variance"_a = std::move(equations.noise_variance),
                  "scale"_a = std::move(equations.scale), "n_samples"_a = equations.factor.rows);
  if (equations.factor.size() == 0 && equations.factor.rows > 0) {
    result["standard_errors"] = to_array(equations.standard_errors);
  } else {
    result["triangle"] = std::move(equations.factor.upper);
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
                  "whiteness"_a = std::move(var.whiteness));
}

py::dict as_dict(const SparseSearchDetails& search) {
  return py::dict("score"_a = search.score, "price"_a = search.price,
                  "reversal_costs"_a = to_python(search.reversal_costs));
}

py::dict fit(const std::vector<Array>& arrays, const py::handle& options,
             const Resources& resources) {
  const std::vector<Table> tables = views(arrays);
  const Model model = model_from(options);
  SparseFit fit =
      run(resources, [&](Context& context) { return fit_graph(tables, model, context); });
  py::list groups;
  for (SparseEquations& equations : fit.groups) groups.append(as_dict(std::move(equations)));
  py::dict result("order"_a = fit.order, "groups"_a = groups, "converged"_a = fit.converged);
  if (fit.ica) result["ica"] = as_dict(std::move(*fit.ica));
  if (fit.var) result["var"] = as_dict(std::move(*fit.var));
  if (fit.search) result["search"] = as_dict(*fit.search);
  return result;
}

/// The weights of the first column's regression on the others.
Vector regress_first(const Array& array, const py::handle& options, const Resources& resources) {
  const Table table = view(array);
  const PruneOptions pruning = pruning_from(options);
  return run(resources, [&](Context& context) -> Vector {
    const Sample sample = standardize(table, context);
    const SparseGraph graph = estimate_equations(sample, 1, {0}, {}, pruning, context).graph;
    return to_dense(graph).row(0).tail(table.cols - 1);
  });
}

}  // namespace

void bind_models(py::module_& module) {
  module.def("fit", fit);
  module.attr("LEAST_ROWS_WHEN_WIDE") = kLeastRowsWhenWide;
  module.def("is_wide", [](Index rows, Index columns, const py::handle& pruning) {
    return is_wide(rows, columns, pruning_from(pruning).method);
  });
  module.def("is_finite", [](const Array& array, const Resources& resources) {
    const Table table = view(array);
    return run(resources, [&](Context& context) { return is_finite(table, context); });
  });
  module.def("regress_first", regress_first);
  module.def("with_lags",
             [](const std::vector<Array>& arrays, Index lags, const Resources& resources) {
               const std::vector<Table> series = views(arrays);
               return run(resources, [&](Context& context) {
                 return to_matrix(with_lags(series, lags, context), context);
               });
             });
}

}  // namespace fastlingam::bindings
