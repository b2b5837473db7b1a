#include "bindings/options.hpp"

namespace fastlingam::bindings {
namespace {

template <class Value>
void read(const py::dict& options, const char* key, Value& value) {
  if (options.contains(key) && !options[key].is_none()) value = options[key].cast<Value>();
}

DirectOptions direct_from(const py::dict& options) {
  DirectOptions direct;
  read(options, "kernel", direct.kernel);
  read(options, "n_ordered", direct.n_ordered);
  return direct;
}

IcaOptions ica_from(const py::dict& options) {
  IcaOptions ica;
  read(options, "max_iter", ica.max_iterations);
  ica.ordering = choice<IcaOrdering>(options["ordering"], {{"auto", IcaOrdering::kAuto},
                                                           {"exact", IcaOrdering::kExact},
                                                           {"threshold", IcaOrdering::kThreshold},
                                                           {"unmixing", IcaOrdering::kUnmixing},
                                                           {"mixing", IcaOrdering::kMixing}});
  return ica;
}

/// Calls a Python function that returns an order and a matrix. The options keep it alive.
InstantaneousModel external_from(const py::dict& options) {
  return [function = py::handle(options["function"])](const Table& table, Context& context) {
    const Matrix values = to_matrix(copy_columns(table, context));
    const py::gil_scoped_acquire acquire;
    Fit fit;
    fit.groups.resize(1);
    std::tie(fit.order, fit.groups[0].weights) =
        function(values).cast<std::pair<Indices, Matrix>>();
    return fit;
  };
}

VarOptions var_from(const py::dict& options) {
  VarOptions var;
  read(options, "lags", var.lags);
  read(options, "ar_coefs", var.given_weights);
  var.criterion = choice<Criterion>(options["criterion"], {{"None", Criterion::kNone},
                                                           {"aic", Criterion::kAic},
                                                           {"bic", Criterion::kBic},
                                                           {"hqic", Criterion::kHqic},
                                                           {"fpe", Criterion::kFpe}});
  var.pruning = pruning_from(options);
  if (!options["prune"].cast<bool>()) var.pruning.reset();
  return var;
}

}  // namespace

Correction correction_from(const py::handle& name) {
  return choice<Correction>(name, {{"None", Correction::kNone},
                                   {"bonferroni", Correction::kBonferroni},
                                   {"holm", Correction::kHolm},
                                   {"hochberg", Correction::kHochberg},
                                   {"benjamini_hochberg", Correction::kBenjaminiHochberg}});
}

PruneOptions pruning_from(const py::dict& options) {
  PruneOptions pruning;
  pruning.method = choice<Pruning>(options["pruning"], {{"None", Pruning::kNone},
                                                        {"adaptive_lasso", Pruning::kAdaptiveLasso},
                                                        {"stepwise", Pruning::kStepwise},
                                                        {"wald", Pruning::kWald},
                                                        {"model_fit", Pruning::kModelFit},
                                                        {"resampling", Pruning::kResampling}});
  read(options, "lasso_power", pruning.lasso_power);
  read(options, "alpha", pruning.alpha);
  read(options, "seed", pruning.seed);
  if (options.contains("correction")) pruning.correction = correction_from(options["correction"]);
  return pruning;
}

Model model_from(const py::dict& options) {
  Model model;
  const auto method = options["method"].cast<std::string>();
  if (method == "ica") {
    model.method = ica_from(options);
  } else if (method == "search") {
    model.method = SearchOptions{options["reversal_costs"].cast<bool>()};
  } else if (method == "external") {
    model.method = external_from(options);
  } else {
    model.method = direct_from(options);
  }
  model.settings.pruning = pruning_from(options);
  read(options, "seed", model.settings.seed);
  read(options, "paths", model.settings.knowledge.paths);
  read(options, "edges", model.settings.knowledge.edges);
  read(options, "soft", model.settings.knowledge.soft);
  if (options.contains("var")) model.var = var_from(options["var"]);
  return model;
}

}  // namespace fastlingam::bindings
