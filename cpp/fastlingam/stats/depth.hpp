#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// Whether the table looks like counts of many things, which rise and fall together from row to
/// row, as they do with the depth of sequencing. Its last `covariates` columns are allowed for. It
/// may have NaN.
bool has_uneven_depth(const Table& table, Index covariates, Context& context);

}  // namespace fastlingam
