#pragma once

#include <atomic>
#include <mutex>

#include "fastlingam/search/family.hpp"

namespace fastlingam {

/// Each column's strongest candidates so far. The outcome does not depend on the order of the
/// offers.
class Leaders {
 public:
  Leaders(Index columns, Index count, double least)
      : count_(count), heaps_(columns), bars_(columns), mutexes_(columns) {
    for (auto& bar : bars_) bar.store(static_cast<float>(least), std::memory_order_relaxed);
  }

  /// No weaker candidate can join.
  float bar(Index column) const { return bars_[column].load(std::memory_order_relaxed); }

  void offer(Index column, Candidate candidate) {
    if (candidate.partial_r2 < bar(column)) return;
    const std::lock_guard<std::mutex> lock(mutexes_[column]);
    CandidateList& heap = heaps_[column];
    heap.push_back(candidate);
    std::push_heap(heap.begin(), heap.end(), stronger);
    if (length(heap) <= count_) return;
    std::pop_heap(heap.begin(), heap.end(), stronger);
    heap.pop_back();
    bars_[column].store(heap.front().partial_r2, std::memory_order_relaxed);
  }

  std::vector<CandidateList> take() { return std::move(heaps_); }

 private:
  Index count_;
  std::vector<CandidateList> heaps_;
  std::vector<std::atomic<float>> bars_;
  std::vector<std::mutex> mutexes_;
};

}  // namespace fastlingam
