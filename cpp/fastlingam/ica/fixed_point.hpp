// FastICA's iteration on white data (Hyvärinen 1999).
#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

struct FastIcaOptions {
  /// Find the components one at a time instead of all at once.
  bool deflation = false;
  Contrast contrast = Contrast::kLogCosh;
  /// The steepness of log cosh.
  double alpha = 1;
  double tolerance = 1e-4;
  Index max_iterations = 200;
};

/// The data in both precisions. Without the single-precision copy, every pass is in double.
struct WhiteData {
  WhiteData(Columns<double> data, bool with_single, Context& context);

  Columns<double> values;
  Columns<float> single;
};

struct Rotation {
  /// One unit column per component, so the components are values * directions.
  Matrix directions;
  Index iterations = 0;
  bool converged = false;
};

/// `start` has one column per component.
Rotation find_rotation(const WhiteData& data, const Matrix& start, const FastIcaOptions& options,
                       Context& context);

}  // namespace fastlingam
