// Whether hidden factors drive most of a table's columns. It needs no graph.
#pragma once

#include "fastlingam/factors/components.hpp"

namespace fastlingam {

/// With fewer columns, a factor cannot be told from a cause that is among them.
inline constexpr Index kMinColumnsForFactors = 100;

enum class FactorEvidence : char { kNone, kSlight, kClear };

/// A hub or a chain makes large components too. But single columns then stand in for them, while a
/// factor still predicts most columns after their best neighbours have. The table is standardised.
FactorEvidence factor_evidence(Columns<double> values, Context& context);

}  // namespace fastlingam
