// Any model as one value: the core's main entry point.
#pragma once

#include <variant>

#include "fastlingam/models/dense_fit.hpp"
#include "fastlingam/models/direct.hpp"
#include "fastlingam/models/hidden_causes.hpp"
#include "fastlingam/models/high_dim.hpp"
#include "fastlingam/models/ica.hpp"
#include "fastlingam/models/known.hpp"
#include "fastlingam/models/panel.hpp"
#include "fastlingam/models/resit.hpp"
#include "fastlingam/models/search.hpp"
#include "fastlingam/models/var.hpp"

namespace fastlingam {

/// A model of the caller's own. It needs to return only the order and the weights.
using InstantaneousModel = std::function<Fit(const Table&, Context&)>;

/// Programs fill the option structs by position, so they gain members only at the end.
struct Model {
  std::variant<DirectOptions, IcaOptions, SearchOptions, InstantaneousModel, RcdOptions,
               ParceOptions, KnownOptions, HighDimOptions, PanelOptions, ResitOptions>
      method;
  Settings settings;
  /// If set, the tables are time series, and `method` finds their instantaneous effects.
  std::optional<VarOptions> var;
};

/// Whether it is the likelihood search, with no hidden causes, no lags and no given columns.
bool is_of_plain_tables(const Model& model);

/// Several tables are groups, or with `var` separate runs of one process.
SparseFit fit_graph(const std::vector<Table>& tables, const Model& model, Context& context);

/// The same, with the weights as matrices.
Fit fit_model(const std::vector<Table>& tables, const Model& model, Context& context);

}  // namespace fastlingam
