#pragma once

#include <optional>

#include "fastlingam/models/equations.hpp"
#include "fastlingam/score/block_score.hpp"

namespace fastlingam {

/// The equations of a table under its block scores, or nothing if the linear model has them all. An
/// edge's weight is the slope of its best line, and its curve has the rest. Its standard error is
/// that at which a line would have as much evidence.
std::optional<SparseEquations> curved_equations(const Table& table, const Sample& sample,
                                                const std::vector<Block>& blocks,
                                                const std::vector<FamilyFit>& fits,
                                                const std::vector<Indices>& parents,
                                                Context& context);

}  // namespace fastlingam
