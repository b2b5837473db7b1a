#pragma once

#include <cstdint>
#include <mutex>
#include <utility>

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// Values by a variable and a 64-bit digest of what they rest on. Any number of threads may use it.
/// They can be worked out again, so a variable's table is simply emptied when it is full.
template <class Value>
class ScoreCache {
 public:
  ScoreCache(Index variables, Index slots_each) : slots_each_(slots_each), tables_(variables) {}

  /// Calls `work` if the value is not there. No lock is held meanwhile, so two threads may both do
  /// that, and must get the same.
  template <class Work>
  Value get(Index variable, std::uint64_t digest, const Work& work) {
    HashTable& table = tables_[variable];
    digest |= 1;  // 0 stands for a free slot
    {
      const std::lock_guard<std::mutex> lock(table.mutex);
      if (!table.slots.empty()) {
        const Slot& found = table.slot(digest);
        if (found.first == digest) return found.second;
      }
    }
    Value value = work();
    const std::lock_guard<std::mutex> lock(table.mutex);
    if (4 * table.used >= 3 * length(table.slots)) table.make_room(slots_each_);
    table.slot(digest) = {digest, value};
    ++table.used;
    return value;
  }

 private:
  using Slot = std::pair<std::uint64_t, Value>;

  struct HashTable {
    Slot& slot(std::uint64_t digest) {
      const std::size_t mask = slots.size() - 1;
      std::size_t k = (digest >> 1) & mask;
      while (slots[k].first != 0 && slots[k].first != digest) k = (k + 1) & mask;
      return slots[k];
    }

    void make_room(Index max_slots) {
      const bool full = length(slots) >= max_slots;
      const Index size = std::max(Index{16}, length(slots) * (full ? 1 : 2));
      std::vector<Slot> old = std::exchange(slots, std::vector<Slot>(size));
      if (full) used = 0;
      for (Index k = 0; !full && k < length(old); ++k) {
        if (old[k].first != 0) slot(old[k].first) = std::move(old[k]);
      }
    }

    std::mutex mutex;
    std::vector<Slot> slots;
    Index used = 0;
  };

  Index slots_each_;
  std::vector<HashTable> tables_;
};

}  // namespace fastlingam
