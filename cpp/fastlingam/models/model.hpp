// Any model as one value, for the code that wraps models: time series and the bootstrap.
#pragma once

#include <variant>

#include "fastlingam/models/direct.hpp"

namespace fastlingam {

struct Model {
  std::variant<DirectOptions> method;
  Settings settings;
};

Fit fit_model(const std::vector<Table>& tables, const Model& model, Context& context);

}  // namespace fastlingam
