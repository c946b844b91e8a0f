// How much memory this process uses, and may use.

#ifndef CHAM_RUNTIME_BASE_MEMORY_H_
#define CHAM_RUNTIME_BASE_MEMORY_H_

#include <cstdint>

namespace cham {

uint64_t ResidentBytes();
uint64_t PeakResidentBytes();

// The least of physical memory, the container's limit and the process's resource limits.
uint64_t UsableBytes();

}  // namespace cham

#endif  // CHAM_RUNTIME_BASE_MEMORY_H_
