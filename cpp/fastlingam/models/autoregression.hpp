// The plain vector autoregression, with an intercept.
#pragma once

#include "fastlingam/regression/least_squares.hpp"

namespace fastlingam {

enum class Criterion : char { kNone, kAic, kBic, kHqic, kFpe };

/// What one weight adds to twice the negative log-likelihood.
double criterion_penalty(Criterion criterion, double rows);

struct Series {
  /// Separate runs of one process.
  std::vector<Table> runs;
  /// Empty, or for each row of all the runs, the scale of its noises.
  Vector scales;
};

/// Present and past values side by side: column lag * m + j is variable j, `lag` steps earlier. No
/// row spans two runs. Each row is reweighted by the scale of its present.
Columns<double> with_lags(const Series& series, Index lags, Context& context);

/// Those columns, standardised.
struct LaggedSample {
  LaggedSample(const Series& series, Index lags, Context& context);

  Index variables;
  Index lags;
  /// The rows that each series contributes.
  Indices lengths;
  Sample sample;
  /// Of the past columns and then the present ones.
  OrderedFactor factor;
};

/// The best number of lags from `least` on, all judged on the same rows (Lütkepohl 2005, section
/// 4.3).
Index best_lags(const LaggedSample& lagged, Criterion criterion, Index least, Context& context);

/// The least-squares matrices M_1 ... M_k side by side.
Matrix autoregression_weights(const LaggedSample& lagged, Context& context);

/// Present values less what `weights` predicts from the past, centred.
Columns<double> autoregression_residuals(const LaggedSample& lagged, const Matrix& weights,
                                         Context& context);

/// By variable: the p-value of a test that the residuals of this many lags are not autocorrelated.
Vector whiteness(const Columns<double>& residuals, const Indices& lengths, Index lags,
                 Context& context);

}  // namespace fastlingam
