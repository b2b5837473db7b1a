#include "fastlingam/search/families.hpp"

#include <utility>

#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/search/noise_model.hpp"

namespace fastlingam {
namespace {

// Scores can be worked out again, so a full shelf is simply emptied.
constexpr Index kMostScores = 2000000;

}  // namespace

Families::Families(const Sample& sample, Context& context)
    : sample_(sample), grains_(sample.cols()), shelves_(sample.cols()) {
  context.parallel_for(sample.cols(), 50 * real(sample.rows()), [&](Index j) {
    grains_[j] = rounding_grain(sample.values.col(j), sample.rows());
  });
}

std::size_t Families::Hash::operator()(const Indices& parents) const {
  std::size_t hash = 0;
  for (const Index parent : parents) hash = 1000003 * hash + static_cast<std::size_t>(parent) + 1;
  return hash;
}

FamilyPointer Families::scored(ParentSet set) {
  Shelf& shelf = shelves_[set.target];
  std::unique_lock<std::mutex> lock(shelf.mutex);
  const auto known = shelf.scores.find(set.parents);
  if (known != shelf.scores.end()) {
    return std::make_shared<const Family>(Family{std::move(set), known->second});
  }
  lock.unlock();

  std::vector<const double*> columns;
  columns.reserve(set.parents.size());
  for (const Index parent : set.parents) columns.push_back(sample_.values.col(parent));
  Vector residual(sample_.rows());
  kernels().subtract_sum(sample_.values.col(set.target), columns.data(), set.weights().data(),
                         length(columns), residual.size(), residual.data());
  const double score = negative_log_likelihood(residual, grains_[set.target]);

  lock.lock();
  if (length(shelf.scores) * sample_.cols() > kMostScores) shelf.scores.clear();
  shelf.scores.emplace(set.parents, score);
  return std::make_shared<const Family>(Family{std::move(set), score});
}

}  // namespace fastlingam
