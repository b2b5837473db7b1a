// Any model as one value: the core's main entry point.
#pragma once

#include <variant>

#include "fastlingam/models/direct.hpp"
#include "fastlingam/models/ica.hpp"
#include "fastlingam/models/search.hpp"
#include "fastlingam/models/var.hpp"

namespace fastlingam {

struct Model {
  /// A function of the caller's needs to return only the order and the weights.
  std::variant<DirectOptions, IcaOptions, SearchOptions, InstantaneousModel> method;
  Settings settings;
  /// If set, the tables are time series, and `method` finds their instantaneous effects.
  std::optional<VarOptions> var;
};

/// Several tables are groups, or with `var` separate runs of one process.
Fit fit_model(const std::vector<Table>& tables, const Model& model, Context& context);

}  // namespace fastlingam
