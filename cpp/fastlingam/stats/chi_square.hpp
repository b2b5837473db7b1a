#pragma once

namespace fastlingam {

/// The chance that a chi-square variable exceeds `statistic`. With no degrees of freedom it is 1.
double chi_square_tail(double statistic, double degrees);

}  // namespace fastlingam
