// Columns that say nothing of their own.
#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// By column: up to eight with an earlier place whose correlation with it is 1 or -1, to nine
/// digits. It takes time about linear in the table.
std::vector<Indices> earlier_twins(const Sample& sample, const Indices& places, Context& context);

/// Each list is in increasing order, and no column is in two.
struct RedundantColumns {
  /// Perhaps only once the covariates are allowed for.
  Indices constant;
  /// The same as one that stays, but for its units.
  Indices repeated;
  /// An exact linear function of several others.
  Indices coinciding;

  Indices all() const { return sorted(joined<Index>({constant, repeated, coinciding})); }
};

/// Those that are constant or repeated in any of the tables, whose last `covariates` columns are
/// not judged. The tables may have NaN. Of several copies, the first that is `preferred` stays, or
/// else the first.
RedundantColumns redundant_columns(const std::vector<Table>& tables, Index covariates,
                                   const Indices& preferred, Context& context);

}  // namespace fastlingam
