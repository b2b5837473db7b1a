// Any model as one value, for the code that wraps models: time series and the bootstrap.
#pragma once

#include <variant>

#include "fastlingam/models/direct.hpp"
#include "fastlingam/models/ica.hpp"

namespace fastlingam {

struct Model {
  std::variant<DirectOptions, IcaOptions> method;
  Settings settings;
};

Fit fit_model(const std::vector<Table>& tables, const Model& model, Context& context);

}  // namespace fastlingam
