#pragma once

#include <cstdint>

#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// A hash of the table's shape and of each value in its place, whatever the layout in memory. All
/// NaNs count as one value, and so do both zeros. Saved fits hold it, so it must never change. The
/// table must not pick its rows.
std::uint64_t digest(const Table& table, Context& context);

}  // namespace fastlingam
