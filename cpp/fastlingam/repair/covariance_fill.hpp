// Filling missing cells before there is any graph.
#pragma once

#include "fastlingam/repair/masked_table.hpp"

namespace fastlingam {

/// Whether every column can be regressed on all the others, and in good time.
bool can_fill_by_covariance(const MaskedTable& masked);

/// Finds the means and covariances by EM (Dempster, Laird and Rubin 1977), and draws each row's
/// `hidden` cells from the Gaussian law that its others leave them. No graph has a say, so the
/// draws favour none.
Matrix filled_by_covariance(const MaskedTable& masked, std::uint8_t hidden, std::uint64_t stream,
                            Context& context);

}  // namespace fastlingam
