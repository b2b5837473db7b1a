#pragma once

#include "fastlingam/repair/imputer.hpp"

namespace fastlingam {

/// Flags the cells that are better explained as errors, and returns the rows that have too many.
///
/// An error makes its own residual large, and those of its effects too. Correcting it mends them
/// all. A true shock makes only its own large, and correcting it would spoil the others.
Indices flag_bad_cells(Imputer& imputer);

}  // namespace fastlingam
