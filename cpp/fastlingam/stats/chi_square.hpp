#pragma once

namespace fastlingam {

/// The chance that a chi-square variable exceeds `statistic`. With no degrees of freedom it is 1.
double chi_square_tail(double statistic, double degrees);

/// The two-sided p-value of a correlation between Gaussian variables.
double correlation_p_value(double correlation, double rows);

}  // namespace fastlingam
