#pragma once

namespace fastlingam {

/// The chance that Student's t exceeds `score` in size. With no degrees of freedom it is NaN.
double student_p_value(double score, double degrees);

/// The positive score that has this p-value.
double student_critical_value(double p_value, double degrees);

}  // namespace fastlingam
