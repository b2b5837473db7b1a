// The terms of the likelihood: one per variable, given its parents.
#pragma once

#include <memory>
#include <mutex>
#include <unordered_map>

#include "fastlingam/regression/sample.hpp"
#include "fastlingam/regression/stepwise.hpp"

namespace fastlingam {

struct Family {
  ParentSet set;
  /// Of the least-squares residual. An acyclic model has Jacobian 1, so these simply add up.
  double negative_log_likelihood = 0;
};

using FamilyPointer = std::shared_ptr<const Family>;

/// Scores each family once. Any number of threads may use it.
class Families {
 public:
  Families(const Sample& sample, Context& context);

  FamilyPointer scored(ParentSet set);

 private:
  struct Hash {
    std::size_t operator()(const Indices& parents) const;
  };
  struct Shelf {
    std::mutex mutex;
    std::unordered_map<Indices, double, Hash> scores;
  };

  const Sample& sample_;
  Vector grains_;
  /// One per variable.
  std::vector<Shelf> shelves_;
};

}  // namespace fastlingam
