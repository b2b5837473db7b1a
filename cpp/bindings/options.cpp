#include "bindings/options.hpp"

#include <string_view>

namespace fastlingam::bindings {
namespace {

bool is_a(const py::handle& options, std::string_view kind) {
  return Py_TYPE(options.ptr())->tp_name == kind;
}

/// All the members of a dataclass. Another class, a missing member or one more is an error, so that
/// no option is ever ignored.
template <class... Names>
std::array<py::object, sizeof...(Names)> members(const py::handle& options, const char* kind,
                                                 Names... names) {
  if (!is_a(options, kind) || py::len(options.attr("__dict__")) != sizeof...(Names)) {
    throw py::type_error(std::string("expected the core's ") + kind + ", got " +
                         py::repr(options).cast<std::string>());
  }
  return {options.attr(names)...};
}

template <class Value>
Value or_empty(const py::handle& value) {
  return value.is_none() ? Value() : value.cast<Value>();
}

DirectOptions direct_from(const py::handle& options) {
  const auto [kernel, n_ordered, standardize] =
      members(options, "DirectOptions", "kernel", "n_ordered", "standardize");
  return {kernel.cast<bool>(), n_ordered.cast<Index>(), standardize.cast<bool>()};
}

IcaOptions ica_from(const py::handle& options) {
  const auto [ordering, max_iterations] =
      members(options, "IcaOptions", "ordering", "max_iterations");
  return {choice<IcaOrdering>(ordering, {{"auto", IcaOrdering::kAuto},
                                         {"exact", IcaOrdering::kExact},
                                         {"threshold", IcaOrdering::kThreshold},
                                         {"unmixing", IcaOrdering::kUnmixing},
                                         {"mixing", IcaOrdering::kMixing}}),
          max_iterations.cast<Index>()};
}

SearchOptions search_from(const py::handle& options) {
  const auto [reversal_costs, given, robust, impute, confounded, min_share, covariates, factors,
              curves, kinds] =
      members(options, "SearchOptions", "reversal_costs", "given", "robust", "impute", "confounded",
              "min_share", "covariates", "factors", "curves", "kinds");
  return {
      reversal_costs.cast<bool>(),
      given.cast<Index>(),
      choice<Robust>(
          robust, {{"auto", Robust::kAuto}, {"True", Robust::kAlways}, {"False", Robust::kNever}}),
      impute.cast<bool>(),
      confounded.cast<bool>(),
      min_share.cast<std::optional<double>>(),
      covariates.cast<Index>(),
      factors.cast<std::optional<Index>>(),
      curves.cast<bool>(),
      kinds_from(kinds)};
}

/// Calls a Python function that returns an order and a matrix. The options keep it alive.
InstantaneousModel foreign_from(const py::handle& options) {
  const py::handle function = members(options, "ForeignModel", "function")[0];
  return [function](const Table& table, Context& context) {
    const Matrix values = to_matrix(copy_columns(table, context));
    Fit fit;
    fit.groups.resize(1);
    std::tie(fit.order, fit.groups[0].weights) =
        with_gil([&] { return function(values).cast<std::pair<Indices, Matrix>>(); });
    return fit;
  };
}

RcdOptions rcd_from(const py::handle& options) {
  const auto [regressors, correlation, independence, normality, hsic_regression, bandwidth,
              f_correlation] =
      members(options, "RcdOptions", "most_regressors", "correlation_level", "independence_level",
              "normality_level", "hsic_regression", "bandwidth", "most_f_correlation");
  return {regressors.cast<Index>(),
          correlation.cast<double>(),
          independence.cast<double>(),
          normality.cast<double>(),
          hsic_regression.cast<bool>(),
          bandwidth_from(bandwidth),
          f_correlation.cast<std::optional<double>>()};
}

/// The options keep the function alive.
decltype(ParceOptions::regressor) regressor_from(const py::handle& function) {
  if (function.is_none()) return {};
  return [function](const Matrix& predictors, const Vector& target) {
    return with_gil([&] { return function(predictors, target).cast<Vector>(); });
  };
}

ParceOptions parce_from(const py::handle& options) {
  const auto [level, f_correlation, regressor] =
      members(options, "ParceOptions", "level", "most_f_correlation", "regressor");
  return {level.cast<double>(), f_correlation.cast<std::optional<double>>(),
          regressor_from(regressor)};
}

ResitOptions resit_from(const py::handle& options) {
  const auto [level, regressor] = members(options, "ResitOptions", "level", "regressor");
  return {level.cast<double>(), regressor_from(regressor)};
}

HighDimOptions high_dim_from(const py::handle& options) {
  const auto [most_parents, moment, cutoff, with_weights] =
      members(options, "HighDimOptions", "most_parents", "moment", "cutoff", "with_weights");
  return {most_parents.cast<Index>(), moment.cast<Index>(), cutoff.cast<double>(),
          with_weights.cast<bool>()};
}

PanelOptions panel_from(const py::handle& options) {
  const auto [times, lags, kernel] = members(options, "PanelOptions", "times", "lags", "kernel");
  return {times.cast<Index>(), lags.cast<Index>(), kernel.cast<bool>()};
}

decltype(Model::method) method_from(const py::handle& options) {
  if (is_a(options, "DirectOptions")) return direct_from(options);
  if (is_a(options, "IcaOptions")) return ica_from(options);
  if (is_a(options, "SearchOptions")) return search_from(options);
  if (is_a(options, "RcdOptions")) return rcd_from(options);
  if (is_a(options, "ParceOptions")) return parce_from(options);
  if (is_a(options, "KnownOptions")) return KnownOptions();
  if (is_a(options, "HighDimOptions")) return high_dim_from(options);
  if (is_a(options, "PanelOptions")) return panel_from(options);
  if (is_a(options, "ResitOptions")) return resit_from(options);
  return foreign_from(options);
}

/// From an array with the columns effect, cause and value, or None.
std::vector<Claim> claims_from(const py::object& array) {
  const Indices cells = array.is_none() ? Indices() : to_vector<Index>(array);
  std::vector<Claim> claims;
  for (Index k = 0; k + 2 < length(cells); k += 3) {
    claims.push_back({cells[k], cells[k + 1], static_cast<int>(cells[k + 2])});
  }
  return claims;
}

Knowledge knowledge_from(const py::handle& options) {
  if (options.is_none()) return {};
  const auto [paths, soft, tiers, closed_tiers, listed_paths, listed_edges, lagged_edges,
              randomized] = members(options, "Knowledge", "paths", "soft", "tiers", "closed_tiers",
                                    "listed_paths", "listed_edges", "lagged_edges", "randomized");
  return {or_empty<Claims>(paths),
          Claims(),
          soft.cast<bool>(),
          tiers.cast<Indices>(),
          closed_tiers.cast<Indices>(),
          claims_from(listed_paths),
          claims_from(listed_edges),
          claims_from(lagged_edges),
          true,
          randomized.cast<Indices>()};
}

Settings settings_from(const py::handle& options) {
  const auto [knowledge, pruning, seed] =
      members(options, "Settings", "knowledge", "pruning", "seed");
  return {knowledge_from(knowledge), pruning_from(pruning), seed.cast<std::uint64_t>()};
}

MovingAverageOptions moving_average_from(const py::handle& options) {
  const auto [lags, most_iterations, given_weights] =
      members(options, "MovingAverageOptions", "lags", "most_iterations", "given_weights");
  return {lags.cast<Index>(), most_iterations.cast<Index>(),
          given_weights.cast<std::optional<Matrix>>()};
}

VarOptions var_from(const py::handle& options) {
  const auto [lags, criterion, pruning, given_weights, moving_average] = members(
      options, "VarOptions", "lags", "criterion", "pruning", "given_weights", "moving_average");
  return {
      lags.cast<Index>(),
      choice<Criterion>(criterion, {{"None", Criterion::kNone},
                                    {"aic", Criterion::kAic},
                                    {"bic", Criterion::kBic},
                                    {"hqic", Criterion::kHqic},
                                    {"fpe", Criterion::kFpe}}),
      pruning.is_none() ? std::nullopt : std::optional(pruning_from(pruning)),
      or_empty<Matrix>(given_weights),
      moving_average.is_none() ? std::nullopt : std::optional(moving_average_from(moving_average))};
}

}  // namespace

std::vector<Kind> kinds_from(const py::handle& names) {
  std::vector<Kind> kinds;
  for (const py::handle& name : names) {
    kinds.push_back(choice<Kind>(name, {{"continuous", Kind::kContinuous},
                                        {"nominal", Kind::kNominal},
                                        {"ordered", Kind::kOrdered},
                                        {"count", Kind::kCount}}));
  }
  return kinds;
}

Bandwidth bandwidth_from(const py::handle& name) {
  return choice<Bandwidth>(name, {{"mdbs", Bandwidth::kMedian},
                                  {"scott", Bandwidth::kScott},
                                  {"silverman", Bandwidth::kSilverman}});
}

Correction correction_from(const py::handle& name) {
  return choice<Correction>(name, {{"None", Correction::kNone},
                                   {"bonferroni", Correction::kBonferroni},
                                   {"holm", Correction::kHolm},
                                   {"hochberg", Correction::kHochberg},
                                   {"benjamini_hochberg", Correction::kBenjaminiHochberg}});
}

PruneOptions pruning_from(const py::handle& options) {
  const auto [method, lasso_power, alpha, correction, seed] =
      members(options, "PruneOptions", "method", "lasso_power", "alpha", "correction", "seed");
  return {choice<Pruning>(method, {{"None", Pruning::kNone},
                                   {"adaptive_lasso", Pruning::kAdaptiveLasso},
                                   {"stepwise", Pruning::kStepwise},
                                   {"wald", Pruning::kWald},
                                   {"model_fit", Pruning::kModelFit},
                                   {"resampling", Pruning::kResampling}}),
          lasso_power.cast<double>(),
          alpha.cast<double>(),
          correction_from(correction),
          seed.cast<std::uint64_t>(),
          Matrix()};
}

FastIcaOptions fast_ica_from(const py::handle& options) {
  const auto [deflation, contrast, alpha, tolerance, max_iterations] = members(
      options, "FastIcaOptions", "deflation", "contrast", "alpha", "tolerance", "max_iterations");
  return {deflation.cast<bool>(),
          choice<Contrast>(contrast, {{"logcosh", Contrast::kLogCosh},
                                      {"exp", Contrast::kExp},
                                      {"cube", Contrast::kCube}}),
          alpha.cast<double>(), tolerance.cast<double>(), max_iterations.cast<Index>()};
}

Model model_from(const py::handle& options) {
  const auto [method, settings, var] = members(options, "Model", "method", "settings", "var");
  return {method_from(method), settings_from(settings),
          var.is_none() ? std::nullopt : std::optional(var_from(var))};
}

}  // namespace fastlingam::bindings
