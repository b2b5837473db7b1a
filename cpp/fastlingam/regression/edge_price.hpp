// How much log-likelihood an edge must gain to be kept.
#pragma once

#include "fastlingam/regression/stepwise.hpp"

namespace fastlingam {

/// The price before anything is known about the edges, given how many are possible.
double opening_price(Index possible_edges);

/// The price at which an edge is about as likely to be real as to be an accident, given the squared
/// z-scores of all possible edges. It is low where weak edges are common, and high where there are
/// none. This is a local false discovery rate (Efron et al. 2001).
double adapted_price(const std::vector<double>& squared_scores, Index rows);

/// Appends the squared z-score of each allowed parent: for dropping it, or for adding it.
void append_scores(const Stepwise& stepwise, const ParentSet& set, const Indices& allowed,
                   std::vector<double>& squared_scores);

}  // namespace fastlingam
