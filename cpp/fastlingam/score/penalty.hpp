// How much log-likelihood an edge must gain to be kept.
#pragma once

#include <cmath>

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// The squared partial correlation that raises the Gaussian log-likelihood by `gain`.
inline double partial_r2_of(double gain, Index rows) { return -std::expm1(-2 * gain / real(rows)); }

/// The square of the z-score that goes with a squared partial correlation.
inline double squared_score(double partial_r2, Index rows) {
  return -real(rows) * std::log1p(-std::min(partial_r2, 1 - 1e-15));
}

/// The gain that an accident reaches, with one weight in each of `groups`, as seldom as it reaches
/// `gain` with a single weight; and the other way round.
double joint_gain(double gain, Index groups);
double single_gain(double gain, Index groups);

/// The penalty before anything is known about the edges, given how many are possible.
double initial_penalty(Index possible_edges);

/// The penalty at which an edge is about as likely to be real as to be an accident. It is low where
/// weak edges are common, and high where there are none. This is a local false discovery rate
/// (Efron et al. 2001).
///
/// The squared z-scores are those of dropping each edge that is present, and of adding each that is
/// absent. Possible edges beyond those listed count as weak.
double adapted_penalty(const std::vector<double>& squared_scores, Index possible_edges, Index rows);

}  // namespace fastlingam
