#pragma once

#include "fastlingam/repair/patchwork.hpp"

namespace fastlingam {

/// Marks the cells that are better explained as errors, and returns the rows that have too many.
///
/// An error makes its own residual large, and those of its effects too. Correcting it mends them
/// all. A true shock makes only its own large, and correcting it would spoil the others.
Indices mark_bad_cells(Patchwork& work);

}  // namespace fastlingam
