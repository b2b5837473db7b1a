#include "fastlingam/prune/resampling.hpp"

#include "fastlingam/regression/resampling.hpp"

namespace fastlingam {
namespace {

constexpr Index kResamples = 200;
// Resamples are fitted this many at a time, and added up in their own order.
constexpr Index kBatch = 8;

std::vector<Vector> resampled_weights(const OrderedSample& ordered, const Parents& parents,
                                      Random random, Context& context) {
  const Indices rows = draw_rows(ordered.sample.rows(), random);
  Table table = ordered.sample.values.table();
  table.picked = rows.data();
  const Sample sample = standardize(table, context);
  const OrderedFactor factor = factor_columns(sample, ordered.columns, context);
  const Vector scale = sample.scale(ordered.columns);
  std::vector<Vector> weights(parents.size());
  for (Index position = 0; position < length(parents); ++position) {
    if (parents[position].empty()) continue;
    weights[position] =
        regress(factor, position, parents[position], context).weights * scale[position];
    weights[position].array() /= scale(parents[position]).array();
  }
  return weights;
}

}  // namespace

std::vector<Estimates> resampled_estimates(const OrderedSample& ordered, const Parents& parents,
                                           std::uint64_t seed, Context& context) {
  // Welford's running mean and sum of squares.
  std::vector<Estimates> result;
  for (const Indices& some : parents) {
    result.push_back({Vector::Zero(length(some)), Vector::Zero(length(some))});
  }
  std::vector<std::vector<Vector>> batch(kBatch);
  const double cost = 2 * real(ordered.sample.rows() * ordered.sample.cols());
  for (Index first = 0; first < kResamples; first += kBatch) {
    context.parallel_for(kBatch, cost, [&](Index k) {
      until_not_degenerate([&](Index attempt) {
        const Random random = resampling_stream(seed, Resampling::kPruning, first + k, attempt);
        batch[k] = resampled_weights(ordered, parents, random, context);
      });
    });
    for (Index k = 0; k < kBatch; ++k) {
      for (Index position = 0; position < length(parents); ++position) {
        const Vector surprise = batch[k][position] - result[position].weights;
        result[position].weights += surprise / real(first + k + 1);
        result[position].errors +=
            surprise.cwiseProduct(batch[k][position] - result[position].weights);
      }
    }
  }
  for (Estimates& some : result) some.errors = (some.errors / (kResamples - 1)).cwiseSqrt();
  return result;
}

}  // namespace fastlingam
