#include "fastlingam/runtime/buffers.hpp"

#include <array>
#include <cstdlib>
#include <new>
#include <utility>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace fastlingam {
namespace {

struct Spare {
  void* block;
  std::size_t bytes;
};

// These have no destructors, since other objects of the thread may free buffers as it ends.
thread_local int reusers = 0;
thread_local std::array<Spare, 6> spares{};
thread_local std::size_t oldest = 0;

}  // namespace

void AlignedDelete::operator()(void* /*memory*/) const {
  if (reusers == 0) return std::free(block);
  for (Spare& spare : spares) {
    if (spare.block != nullptr) continue;
    spare = {block, bytes};
    return;
  }
  std::free(std::exchange(spares[oldest++ % spares.size()], {block, bytes}).block);
}

// The system's own aligned allocation leaves scraps between blocks, which keep them from being
// merged and used again. So this aligns within a plain block.
std::unique_ptr<void, AlignedDelete> allocate_aligned(std::size_t bytes) {
  // Faulting in small pages would cost a tenth of a medium-sized fit.
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const bool huge = bytes >= kHugePage / 2;
  const std::size_t alignment = huge ? kHugePage : 64;
  bytes = (bytes / alignment + 1) * alignment;
  void* block = nullptr;
  for (Spare& spare : spares) {
    if (block == nullptr && spare.bytes == bytes) block = std::exchange(spare, {}).block;
  }
  [[maybe_unused]] const bool fresh = block == nullptr;
  std::size_t room = bytes + alignment;
  if (block == nullptr) block = std::malloc(room);
  if (block == nullptr) throw std::bad_alloc();
  void* memory = block;
  std::align(alignment, bytes, memory, room);
#ifdef __linux__
  if (huge && fresh) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return {memory, AlignedDelete{block, bytes}};
}

BufferReuse::BufferReuse() { ++reusers; }

BufferReuse::~BufferReuse() {
  if (--reusers > 0) return;
  for (Spare& spare : spares) std::free(std::exchange(spare, {}).block);
}

}  // namespace fastlingam
