#pragma once

#include "fastlingam/repair/imputer.hpp"
#include "fastlingam/repair/repair.hpp"

namespace fastlingam {

/// Flags the cells that are better explained as errors, and the rows that have too many, and
/// lists both.
///
/// An error makes its own residual large, and those of its effects too. Correcting it mends them
/// all. A true shock makes only its own large, and correcting it would spoil the others.
void flag_errors(Imputer& imputer, Repair& repair);

}  // namespace fastlingam
