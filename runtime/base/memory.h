// How much memory this process uses and may use, and large blocks of it.

#ifndef CHAM_RUNTIME_BASE_MEMORY_H_
#define CHAM_RUNTIME_BASE_MEMORY_H_

#include <cstddef>
#include <cstdint>

namespace cham {

uint64_t ResidentBytes();
uint64_t PeakResidentBytes();

// The least of physical memory, the container's limit and the process's resource limits.
uint64_t UsableBytes();

struct Block {
  void* start = nullptr;
  size_t bytes = 0;
};

// Keeps the contents. Throws std::bad_alloc, as the standard containers do.
Block GrowBlock(Block block, size_t least_bytes);
void FreeBlock(Block block);

}  // namespace cham

#endif  // CHAM_RUNTIME_BASE_MEMORY_H_
