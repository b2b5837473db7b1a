#include "fastlingam/order/families.hpp"

#include <utility>

#include "fastlingam/independence/noise_model.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

// Scores can be worked out again, so a full shelf is simply emptied.
constexpr Index kMostScores = 2000000;

}  // namespace

Families::Families(const Sample& sample, Context& context)
    : sample_(sample), grains_(sample.cols()), shelves_(sample.cols()) {
  context.parallel_for(sample.cols(), 50 * real(sample.rows()),
                       [&](Index j) { grains_[j] = rounding_grain(sample.values.vector(j)); });
}

FamilyPointer Families::scored(ParentSet set) {
  Shelf& shelf = shelves_[set.target];
  std::unique_lock<std::mutex> lock(shelf.mutex);
  const auto known = shelf.scores.find(set.parents);
  if (known != shelf.scores.end()) {
    return std::make_shared<const Family>(Family{std::move(set), known->second});
  }
  lock.unlock();

  Vector residual = sample_.values.vector(set.target);
  const Vector weights = set.weights();
  for (Index k = 0; k < weights.size(); ++k) {
    kernels().axpy(-weights[k], sample_.values.col(set.parents[k]), residual.data(),
                   residual.size());
  }
  const double score = negative_log_likelihood(residual, grains_[set.target]);

  lock.lock();
  if (length(shelf.scores) * sample_.cols() > kMostScores) shelf.scores.clear();
  shelf.scores.emplace(set.parents, score);
  return std::make_shared<const Family>(Family{std::move(set), score});
}

}  // namespace fastlingam
