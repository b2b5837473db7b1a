#include "bindings/options.hpp"
#include "fastlingam/linalg/total_effects.hpp"

namespace fastlingam::bindings {
namespace {

py::dict to_python(Equations&& equations) {
  return py::dict(
      "weights"_a = std::move(equations.weights), "intercept"_a = std::move(equations.intercept),
      "noise_variance"_a = std::move(equations.noise_variance),
      "n_samples"_a = equations.factor.rows, "columns"_a = equations.columns,
      "triangle"_a = std::move(equations.factor.upper), "scale"_a = std::move(equations.scale));
}

py::dict to_python(Fit&& fit) {
  py::list groups;
  for (Equations& equations : fit.groups) groups.append(to_python(std::move(equations)));
  const py::dict details("converged"_a = fit.converged);
  if (fit.ica) {
    details["unconstrained"] = std::move(fit.ica->weights);
    details["ica_errors"] = std::move(fit.ica->standard_errors);
    details["non_gaussianity"] = std::move(fit.ica->non_gaussianity);
    details["feedback_score"] = fit.ica->feedback_score;
    details["iterations"] = fit.ica->iterations;
  }
  if (fit.search) {
    details["score"] = fit.search->score;
    details["price"] = fit.search->price;
    details["reversal_costs"] = std::move(fit.search->reversal_costs);
  }
  if (fit.var) {
    details["ar_coefs"] = std::move(fit.var->weights);
    details["ar_intercept"] = std::move(fit.var->intercept);
    details["residuals"] = std::move(fit.var->residuals);
    details["whiteness"] = std::move(fit.var->whiteness);
  }
  return py::dict("order"_a = fit.order, "groups"_a = groups, "details"_a = details);
}

py::dict fit(const std::vector<Array>& arrays, const py::dict& options,
             const Resources& resources) {
  const std::vector<Table> tables = views(arrays);
  const Model model = model_from(options);
  return to_python(
      run(resources, [&](Context& context) { return fit_model(tables, model, context); }));
}

/// The weights of the first column's regression on the others.
Vector regress_first(const Array& array, const py::dict& options, const Resources& resources) {
  const Table table = view(array);
  const PruneOptions pruning = pruning_from(options);
  return run(resources, [&](Context& context) -> Vector {
    const Sample sample = standardize(table, context);
    return estimate_equations(sample, 1, {0}, {}, pruning, context)
        .weights.row(0)
        .tail(table.cols - 1);
  });
}

}  // namespace

void bind_models(py::module_& module) {
  module.def("fit", fit);
  module.def("total_effects", total_effects);
  module.def("topological_order", topological_order);
  module.def("regress_first", regress_first);
}

}  // namespace fastlingam::bindings
