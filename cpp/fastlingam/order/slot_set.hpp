#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// A set of small whole numbers that lists them as a set of CPython does: by their slots in a hash
/// table. The lingam package's HighDimDirectLiNGAM conditions on the first few in that order, so
/// its answer cannot be had without it.
class SlotSet {
 public:
  SlotSet() = default;
  explicit SlotSet(const Indices& items);

  void add(Index item);
  bool has(Index item) const { return slots_[slot_for(item)] == item; }
  Indices items() const;

  SlotSet intersection(const SlotSet& other) const;
  SlotSet with(Index item) const;
  /// The others, once `item` is taken out.
  Indices items_without(Index item) const;

 private:
  static constexpr Index kEmpty = -1;

  /// The item's own slot, or the empty one that it would get.
  Index slot_for(Index item) const;
  void make_room(Index more);
  void grow_beyond(Index least);
  SlotSet copy() const;

  Indices slots_ = Indices(8, kEmpty);
  Index size_ = 0;
};

}  // namespace fastlingam
