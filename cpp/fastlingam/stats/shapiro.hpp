#pragma once

#include <vector>

namespace fastlingam {

/// The test of Shapiro and Wilk (1965) that some values are Gaussian, by the approximations of
/// Royston (1992). It needs at least six.
double shapiro_wilk_p_value(const std::vector<double>& increasing);

}  // namespace fastlingam
