#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// Finite values in increasing order. It takes linear time if they are standardised and not
/// bunched.
std::vector<double> sorted_copy(const double* values, Index count);

/// The positions of those values in the same order, and of equal ones in their own.
Indices sorting_order(const double* values, Index count);

inline double median_of(const std::vector<double>& increasing) {
  return (increasing[increasing.size() / 2] + increasing[(increasing.size() - 1) / 2]) / 2;
}

/// The distances of those values from a centre, in increasing order. It takes linear time.
std::vector<double> sorted_distances(std::vector<double> increasing, double centre);

/// Whether more than `span` of the values lie within that width.
bool has_spike(const std::vector<double>& increasing, Index span, double width);

/// Whether there are at most this many distinct values, or one of them is the majority.
bool has_few_values(const std::vector<double>& increasing, Index most);

/// Each value's rank, scaled to lie between -1 and 1. Tied values share their mean rank.
void centred_ranks(const double* values, Index count, float* ranks);

}  // namespace fastlingam
