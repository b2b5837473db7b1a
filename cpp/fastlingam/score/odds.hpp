// One model for all discrete effects: logistic, multinomial and of adjacent categories.
#pragma once

#include "fastlingam/regression/blocks.hpp"

namespace fastlingam {

/// The chance of class k is in proportion to exp(a_k + t_k' W z). Here t_k is the class's value in
/// the effect's own columns, and z a row of the causes (Agresti 2010, chapter 4).
struct OddsFit {
  /// The negative log-likelihood.
  double cost = 0;
  Vector intercepts = {};
  Matrix weights = {};
};

/// A weak ridge on W keeps it finite under separation.
OddsFit fit_odds(const Block& effect, const Matrix& causes, Context& context);

}  // namespace fastlingam
