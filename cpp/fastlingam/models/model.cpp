#include "fastlingam/models/model.hpp"

#include "fastlingam/models/wide_var.hpp"

namespace fastlingam {
namespace {

SparseFit fit_instantaneous(const std::vector<Table>& tables, const Model& model,
                            Context& context) {
  if (const auto* direct = std::get_if<DirectOptions>(&model.method)) {
    return fit_direct(tables, *direct, model.settings, context);
  }
  if (tables.size() != 1) throw std::invalid_argument("this model takes exactly one table");
  if (const auto* ica = std::get_if<IcaOptions>(&model.method)) {
    return fit_ica(tables[0], *ica, model.settings, context);
  }
  if (const auto* search = std::get_if<SearchOptions>(&model.method)) {
    return fit_search(tables[0], *search, model.settings, context);
  }
  return to_sparse(std::get<InstantaneousModel>(model.method)(tables[0], context));
}

}  // namespace

SparseFit fit_graph(const std::vector<Table>& tables, const Model& model, Context& context) {
  if (!model.var) return fit_instantaneous(tables, model, context);
  const auto* search = std::get_if<SearchOptions>(&model.method);
  if (search != nullptr && is_wide(tables, model.var->lags)) {
    return fit_wide_var(tables, *model.var, *search, model.settings, context);
  }
  const auto instantaneous = [&](const Table& residuals, Context& inner) {
    return fit_instantaneous({residuals}, model, inner);
  };
  return fit_var(tables, *model.var, instantaneous, model.settings.knowledge, context);
}

Fit fit_model(const std::vector<Table>& tables, const Model& model, Context& context) {
  return to_dense(fit_graph(tables, model, context));
}

}  // namespace fastlingam
