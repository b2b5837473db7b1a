// The trace that a hidden cause leaves after a regression has removed the correlation.
#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// Four smooth functions of a centred noise: itself, tanh, a bell, and the noise times the bell.
struct NoiseShape {
  /// `values` is a padded column.
  NoiseShape(const double* values, Index rows);

  Columns<double> features;
  Eigen::Vector4d means;
  /// It makes the centred features orthonormal.
  Eigen::Matrix4d whitening;
  /// The mean first and second derivatives of those, per standard deviation of the noise.
  Eigen::Vector4d slopes;
  Eigen::Vector4d bends;
};

/// The log Bayes factor for a hidden cause, from one noise and another's residual on it. They had
/// this correlation.
///
/// A weak hidden cause multiplies the density by 1 + r s(a) s(b), where s is the score function.
/// So the features' cross moments should lie along their mean derivatives, and grow with r.
double evidence_of_hidden_cause(const NoiseShape& earlier, const NoiseShape& later,
                                double correlation);

}  // namespace fastlingam
