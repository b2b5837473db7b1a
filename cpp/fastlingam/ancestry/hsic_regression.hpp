#pragma once

#include "fastlingam/ancestry/tested_column.hpp"

namespace fastlingam {

/// The residual whose HSIC statistics against the predictors have the least sum, near that of least
/// squares (Maeda and Shimizu 2020). As published, its kernel's width is the target's less the
/// weighted widths of the predictors, and the search runs in the data's units: `units` has the
/// standard deviation of each predictor, and then the target's.
Columns<double> least_hsic_residual(const TestedColumn& target,
                                    const std::vector<const TestedColumn*>& predictors,
                                    const Vector& least_squares, const Vector& units,
                                    Context& context);

}  // namespace fastlingam
