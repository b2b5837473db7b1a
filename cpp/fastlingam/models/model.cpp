#include "fastlingam/models/model.hpp"

#include "fastlingam/models/canonical.hpp"
#include "fastlingam/models/confounded.hpp"
#include "fastlingam/models/factor_fit.hpp"
#include "fastlingam/models/model_choice.hpp"
#include "fastlingam/models/var_search.hpp"
#include "fastlingam/models/varma.hpp"
#include "fastlingam/models/wide_tables.hpp"

namespace fastlingam {
namespace {

SparseFit fit_foreign(const InstantaneousModel& method, const Table& table, Context& context) {
  if (!method) throw std::invalid_argument("the model's function is empty");
  Fit fit = method(table, context);
  if (sorted(fit.order) != first_indices(table.cols) || fit.groups.size() != 1 ||
      fit.groups[0].weights.rows() != table.cols || fit.groups[0].weights.cols() != table.cols) {
    throw std::invalid_argument("the model's function must give an order and a square matrix");
  }
  return to_sparse(std::move(fit));
}

/// Each step prepares the tables for the next: it leaves out redundant columns, sorts the rest,
/// adds the scores of hidden factors, and chooses a likelihood.
SparseFit fit_search(const std::vector<Table>& tables, const Model& model, Context& context) {
  const auto& options = std::get<SearchOptions>(model.method);
  const bool is_plain = is_of_plain_tables(model);
  if (options.given < 0 || options.covariates < 0 ||
      options.given + options.covariates >= tables[0].cols) {
    throw std::invalid_argument("some column must have an equation");
  }
  if (options.factors.value_or(0) < 0 ||
      (!is_plain && options.covariates + options.factors.value_or(0) > 0)) {
    throw std::invalid_argument("this model takes no covariates, and no such number of factors");
  }
  if (!options.kinds.empty() && length(options.kinds) != tables[0].cols) {
    throw std::invalid_argument("each column needs its kind");
  }
  if (options.uses_blocks() &&
      (!is_plain || tables.size() > 1 || options.covariates + options.factors.value_or(0) > 0 ||
       model.settings.pruning.method != Pruning::kStepwise)) {
    throw std::invalid_argument(
        "curves and kinds need one plain table and stepwise pruning, and take no covariates or "
        "factors");
  }
  const SearchFit sorted_fit = [&](const std::vector<Table>& kept, const Model& of_kept,
                                   Dependence dependence) {
    const PreparedFit likeliest = [&](const Prepared& given, const Model& own) {
      const auto& search = std::get<SearchOptions>(own.method);
      const Drafter drafter = [&](const Prepared& prepared) {
        if (search.confounded) return draft_confounded(prepared, search, own.settings, context);
        return own.var ? draft_var_search(prepared, *own.var, search, own.settings, context)
                       : draft_search(prepared, search, own.settings, context, dependence);
      };
      return fit_likeliest_model(given, own, drafter, context);
    };
    const PreparedFit with_factors = [&](const Prepared& given, const Model& own) {
      return fit_with_factors(given, own, likeliest, context);
    };
    return fit_in_canonical_order(
        kept, of_kept, is_plain && !options.uses_blocks() ? with_factors : likeliest, context);
  };
  return fit_without_redundant_columns(tables, model, sorted_fit, context);
}

/// One overload for each method, so the compiler refuses a method that has none.
struct MethodFit {
  SparseFit operator()(const DirectOptions& options) const {
    return fit_direct(tables, options, model.settings, context);
  }
  SparseFit operator()(const IcaOptions& options) const {
    return fit_ica(table(), options, model.settings, context);
  }
  /// It takes time series itself, since its repairs are made to the series.
  SparseFit operator()(const SearchOptions& options) const {
    if (options.confounded) require_one_table();
    return fit_search(tables, model, context);
  }
  SparseFit operator()(const InstantaneousModel& function) const {
    return fit_foreign(function, table(), context);
  }
  SparseFit operator()(const RcdOptions& options) const {
    if (!model.settings.knowledge.empty())
      throw std::invalid_argument("RCD takes no prior knowledge");
    return fit_rcd(tables, options, context);
  }
  SparseFit operator()(const ParceOptions& options) const {
    return fit_parce(table(), options, model.settings, context);
  }
  SparseFit operator()(const KnownOptions& /*options*/) const {
    return fit_known(table(), model.settings, context);
  }
  SparseFit operator()(const HighDimOptions& options) const {
    return fit_high_dim(table(), options, model.settings, context);
  }
  SparseFit operator()(const PanelOptions& options) const {
    return fit_panel(table(), options, model.settings, context);
  }
  SparseFit operator()(const ResitOptions& options) const {
    return fit_resit(table(), options, model.settings.knowledge, context);
  }

  void require_one_table() const {
    if (tables.size() != 1) throw std::invalid_argument("this model takes exactly one table");
  }
  const Table& table() const {
    require_one_table();
    return tables[0];
  }

  const std::vector<Table>& tables;
  const Model& model;
  Context& context;
};

SparseFit fit_method(const std::vector<Table>& tables, const Model& model, Context& context) {
  return std::visit(MethodFit{tables, model, context}, model.method);
}

SparseFit fit_with_moving_average(const std::vector<Table>& tables, const Model& model,
                                  const VarOptions& var, Context& context) {
  if (tables.size() != 1) throw std::invalid_argument("this model takes exactly one series");
  Model inner{model.method, model.settings, std::nullopt};
  inner.settings.pruning.for_tests = false;
  // An error in one row runs on through the innovations, where no repair could follow it.
  if (auto* search = std::get_if<SearchOptions>(&inner.method)) search->robust = Robust::kNever;
  const auto instantaneous = [&](const Table& residuals, Context& own) {
    return fit_graph({residuals}, inner, own);
  };
  return fit_varma(tables[0], var, instantaneous, model.settings, context);
}

Index given_columns(const Model& model) {
  const auto* search = std::get_if<SearchOptions>(&model.method);
  return search == nullptr ? 0 : search->given + search->covariates;
}

}  // namespace

bool is_of_plain_tables(const Model& model) {
  const auto* search = std::get_if<SearchOptions>(&model.method);
  return search != nullptr && !search->confounded && !model.var && search->given == 0;
}

SparseFit fit_graph(const std::vector<Table>& tables, const Model& model, Context& context) {
  if (tables.empty()) throw std::invalid_argument("there is no table");
  for (const Table& table : tables) {
    if (table.data == nullptr || table.rows < 1 || table.cols < 1) {
      throw std::invalid_argument("a table is empty");
    }
    if (table.cols != tables[0].cols) throw std::invalid_argument("the tables' columns differ");
  }
  model.settings.knowledge.require_size(tables[0].cols - given_columns(model));
  if (model.var && model.var->lags < 0)
    throw std::invalid_argument("the lags must not be negative");
  const auto* search = std::get_if<SearchOptions>(&model.method);
  if (model.var && ((search != nullptr && search->confounded) ||
                    std::holds_alternative<RcdOptions>(model.method) ||
                    std::holds_alternative<ParceOptions>(model.method))) {
    throw std::invalid_argument("a model with hidden causes takes no time series");
  }
  if (model.var && std::holds_alternative<ResitOptions>(model.method)) {
    throw std::invalid_argument("a time series needs a linear model");
  }
  if (model.var && model.var->moving_average) {
    return fit_with_moving_average(tables, model, *model.var, context);
  }
  if (search != nullptr || !model.var) return fit_method(tables, model, context);
  Model inner = model;
  inner.settings.pruning.for_tests = false;
  const auto instantaneous = [&](const Table& residuals, Context& own) {
    return fit_method({residuals}, inner, own);
  };
  return fit_var({tables, Vector()}, *model.var, instantaneous, model.settings, context);
}

Fit fit_model(const std::vector<Table>& tables, const Model& model, Context& context) {
  return to_dense(fit_graph(tables, model, context));
}

}  // namespace fastlingam
