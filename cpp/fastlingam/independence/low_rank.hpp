// Low-rank factors of kernel matrices, by pivoted incomplete Cholesky (Bach and Jordan 2002).
//
// A smooth kernel of one variable looks the same from points that are close together. So the
// pivots are chosen on a thin set of landmarks, and all rows are then expressed in them block by
// block, in the cache. Time and memory are linear in the rows.
#pragma once

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

struct GaussianFactor {
  /// G, with G G' close to the centred kernel matrix.
  Columns<double> features;
  /// If asked for: F, with F F' close to the entry-wise square of G G'.
  Columns<double> squared_features;
};

struct FactorOptions {
  double width = 1;
  /// Stop when the diagonal that is left has at most this mean.
  double tolerance = 1e-7;
  Index most_columns = 400;
  bool with_squares = false;
};

/// For the kernel exp(-(x_i - x_j)^2 / (2 width^2)). `values` is padded as a column is.
GaussianFactor factor_gaussian_kernel(const double* values, Index rows,
                                      const FactorOptions& options, Context& context);

/// The greatest memory that the factors of all-pairs work may take at once.
inline constexpr double kFactorBudget = 1e9;

/// Calls score(i, factor i, j, factor j) for each i < j. `bytes` is a guess at one factor's size.
/// Each factor is made once if all fit in the budget; if not, the columns are taken in batches.
template <class Make, class Score>
void for_each_factor_pair(Index columns, double bytes, const Make& make, const Score& score,
                          Context& context) {
  using Batch = std::vector<decltype(make(Index{0}))>;
  const auto room = static_cast<Index>(std::max(2.0, kFactorBudget / bytes));
  const Index batch_size = columns <= room ? columns : room / 2;
  const auto make_batch = [&](Index first) {
    Batch batch(std::min(batch_size, columns - first));
    context.parallel_for(length(batch), bytes, [&](Index k) { batch[k] = make(first + k); });
    return batch;
  };
  for (Index first = 0; first < columns; first += batch_size) {
    const Batch left = make_batch(first);
    for (Index second = first; second < columns; second += batch_size) {
      const Batch other = second == first ? Batch() : make_batch(second);
      const Batch& right = second == first ? left : other;
      context.parallel_for(length(left) * length(right), bytes / 8, [&](Index pair) {
        const Index a = pair / length(right);
        const Index b = pair % length(right);
        if (first + a < second + b) score(first + a, left[a], second + b, right[b]);
      });
    }
  }
}

}  // namespace fastlingam
