// What a draft shows of the dirt in its tables.
#pragma once

#include "fastlingam/models/draft.hpp"
#include "fastlingam/repair/outlier_evidence.hpp"

namespace fastlingam {

/// With fewer rows, nothing is repaired unasked.
inline constexpr Index kMinRowsToRepair = 30;

struct DraftEvidence {
  OutlierEvidence outliers;
  bool has_gross = false;
  bool has_errors = false;
};

/// Of one group. `graph` is the draft's.
DraftEvidence evidence_in(const Draft& draft, const SparseGraph& graph, Index group, bool is_series,
                          Context& context);

/// The search hides a column's errors by giving it no effects. The model then fails there.
bool hides_errors(const DraftEvidence& evidence, const Indices& dependent_residuals);

}  // namespace fastlingam
