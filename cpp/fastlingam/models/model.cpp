#include "fastlingam/models/model.hpp"

namespace fastlingam {

Fit fit_model(const std::vector<Table>& tables, const Model& model, Context& context) {
  return fit_direct(tables, std::get<DirectOptions>(model.method), model.settings, context);
}

}  // namespace fastlingam
