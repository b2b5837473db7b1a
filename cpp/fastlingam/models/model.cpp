#include "fastlingam/models/model.hpp"

namespace fastlingam {

Fit fit_model(const std::vector<Table>& tables, const Model& model, Context& context) {
  if (const auto* direct = std::get_if<DirectOptions>(&model.method)) {
    return fit_direct(tables, *direct, model.settings, context);
  }
  if (tables.size() != 1) throw std::invalid_argument("this model takes exactly one table");
  return fit_ica(tables[0], std::get<IcaOptions>(model.method), model.settings, context);
}

}  // namespace fastlingam
