// The likelihood of a continuous effect whose mean, and perhaps whose noise's size, follow blocks.
#pragma once

#include "fastlingam/score/noise_model.hpp"

namespace fastlingam {

/// All have the same rows, and are centred.
struct LocationScaleData {
  Vector effect;
  /// What spreads out the effect's ties.
  Vector jitter;
  Matrix causes;
  Matrix spreads;
};

struct LocationScaleFit {
  /// The negative log-likelihood, with the penalty of any slopes.
  double cost = 0;
  Vector weights;
  double intercept = 0;
  /// Those of the logarithm of the noise's size, on the spreads. Empty unless they pay.
  Vector slopes = {};
};

/// `weights` are those of least squares. If they are empty, it finds them.
LocationScaleFit fit_location_scale(const LocationScaleData& data, Vector weights,
                                    const NoiseModel& noise);

}  // namespace fastlingam
