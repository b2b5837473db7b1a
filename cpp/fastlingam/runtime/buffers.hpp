// Aligned memory for tables.
#pragma once

#include <cstddef>
#include <memory>

namespace fastlingam {

struct AlignedDelete {
  void operator()(void* memory) const;
  void* block = nullptr;
  std::size_t bytes = 0;
};

std::unique_ptr<void, AlignedDelete> allocate_aligned(std::size_t bytes);

/// While one exists, its thread keeps a few freed buffers for the next request of the same size. A
/// run of like tasks, such as a bootstrap's draws, then asks the system for memory only once.
class BufferReuse {
 public:
  BufferReuse();
  ~BufferReuse();
  BufferReuse(const BufferReuse&) = delete;
  BufferReuse& operator=(const BufferReuse&) = delete;
};

}  // namespace fastlingam
