#pragma once

#include "fastlingam/models/fit.hpp"
#include "fastlingam/order/moment_order.hpp"

namespace fastlingam {

/// High-dimensional DirectLiNGAM (Wang and Drton 2020). With no more rows than columns, the edges
/// are those of validated_lasso, whatever the settings say.
SparseFit fit_high_dim(const Table& table, const HighDimOptions& options, const Settings& settings,
                       Context& context);

}  // namespace fastlingam
