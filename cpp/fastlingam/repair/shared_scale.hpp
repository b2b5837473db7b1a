// A scale by which all the noises of a row are multiplied.
#pragma once

#include "fastlingam/repair/imputer.hpp"

namespace fastlingam {

/// The typical correlation between the sizes of two residuals, or 0 if it may be chance.
double shared_scale(const Scores& scores, Context& context);

/// Each row's typical size of a residual, shrunk towards 1 as far as it may be chance. The mean
/// square is 1.
Vector row_scales(const Scores& scores, double size_correlation, Context& context);

/// The Jacobian of dividing the rows by them, and by Laplace's method what it costs to learn them.
double cost_of_scales(const Vector& scales, double size_correlation, Index columns);

}  // namespace fastlingam
