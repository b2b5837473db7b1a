#pragma once

#include "fastlingam/regression/least_squares.hpp"

namespace fastlingam {

/// Wald statistics, with effects in rows and causes in columns.
struct GrangerStatistics {
  /// That the cause's lags are all absent from the plain autoregression.
  Matrix classic;
  /// That it is absent at every lag from 0 on (Hyvärinen, Shimizu and Hoyer 2008, section 5).
  Matrix generalized;
};

/// The factor's positions are lag 1 of each variable, lag 2 of each, and so on, and then the
/// present values in `order`.
GrangerStatistics granger_statistics(const OrderedFactor& factor, const Indices& order,
                                     Context& context, const Matrix& inflation = {});

}  // namespace fastlingam
