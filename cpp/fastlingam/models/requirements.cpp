#include "fastlingam/models/requirements.hpp"

#include <stdexcept>

#include "fastlingam/models/var_search.hpp"
#include "fastlingam/models/wide_tables.hpp"

namespace fastlingam {
namespace {

struct Needs {
  bool is_wide;
  Index distinct_rows;
};

/// Most methods regress on all the columns, so only the others have an overload.
struct MethodNeeds {
  template <class Options>
  Needs operator()(const Options& /*options*/) const {
    return {false, columns + 2};
  }

  Needs operator()(const DirectOptions& options) const {
    return {false, (options.n_ordered > 0 ? options.n_ordered : columns) + 2};
  }

  Needs operator()(const SearchOptions& options) const {
    if (model.var) return {has_wide_lags(), columns + 2};
    const Pruning pruning = model.settings.pruning.method;
    return {
        options.given > 0 || is_wide(rows, columns, pruning),
        (pruning == Pruning::kStepwise ? std::min(columns, kMinRowsWhenWide + options.covariates)
                                       : columns) +
            2};
  }

  Needs operator()(const KnownOptions& /*options*/) const {
    const bool wide = model.var ? has_wide_lags() : is_wide(rows, columns, Pruning::kStepwise);
    return {wide, wide ? 3 : columns + 2};
  }

  Needs operator()(const HighDimOptions& /*options*/) const {
    return {false, rows <= columns ? 6 : columns + 2};
  }

  Needs operator()(const PanelOptions& options) const {
    return {false, columns / std::max(options.times, Index{1}) * (options.lags + 1) + 2};
  }

  bool has_wide_lags() const { return model.var && is_wide_series(rows, columns, model.var->lags); }

  const Model& model;
  /// Those of the smallest group, or those of all the series that have a past.
  Index rows;
  Index columns;
};

}  // namespace

Requirements requirements(const Model& model, const Indices& rows, Index columns) {
  if (rows.empty()) throw std::invalid_argument("there is no table");
  const Index lags = model.var ? model.var->lags : 0;
  const Index total = std::accumulate(rows.begin(), rows.end(), -lags * length(rows));
  const Index limiting = model.var ? total : *std::min_element(rows.begin(), rows.end());
  const Needs needs = std::visit(MethodNeeds{model, limiting, columns}, model.method);
  return {total, columns * (lags + 1), needs.is_wide, needs.distinct_rows,
          leaves_out_redundant_columns(model, limiting, columns)};
}

}  // namespace fastlingam
