// The effect of one column on another, by a regression that no pruning has touched.
#pragma once

#include <cmath>

#include "fastlingam/regression/least_squares.hpp"

namespace fastlingam {

/// All are columns of one table.
struct EffectQuestion {
  Index cause = 0;
  Index effect = 0;
  /// Those that must be held fixed.
  Indices needed;
  /// Those that may be. If they are too many for the rows, only those that predict the cause or the
  /// effect are (Belloni, Chernozhukov and Hansen 2014).
  Indices optional;
};

/// Each is empty, or has an entry for each row. Clusters are numbered from 0.
struct RowDesign {
  Vector weights;
  Indices clusters;
};

struct Slope {
  double estimate = NAN;
  double standard_error = NAN;
  /// Those of the Student's law that gives its interval.
  double degrees = NAN;
};

/// Why there is no slope.
enum class SlopeFault : char { kNone, kFewRows, kFewClusters, kFixedCause, kFixedEffect };

struct EffectEstimate {
  Slope slope;
  SlopeFault fault = SlopeFault::kNone;
  /// The columns that were held fixed, in increasing order.
  Indices adjusters;
  /// Those with a cause, an effect and some weight.
  Index rows = 0;
};

/// Weighted least squares, with the errors HC2 (MacKinnon and White 1985) or, for clusters, CR1. A
/// row that lacks the cause or the effect is left out, and any other NaN is its column's mean.
EffectEstimate estimate_effect(const Table& table, const EffectQuestion& question,
                               const RowDesign& design, Context& context);

/// The same from a fit's correlations, by position and in standard deviations. Its error takes the
/// noise's size to be even.
Slope stored_slope(const OrderedFactor& factor, Index cause, Index effect, Indices adjusters,
                   Context& context);

/// The quantile of an even mixture of the slopes' laws. One with no error is a single value, and
/// one that is NaN could be anywhere.
double mixture_quantile(const std::vector<Slope>& slopes, double level);

}  // namespace fastlingam
