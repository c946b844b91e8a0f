#include "runtime/base/memory.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <new>
#include <string>

namespace cham {
namespace {

constexpr size_t kHugePage = size_t{2} << 20;
// Smaller blocks come from malloc.
constexpr size_t kLeastMapped = kHugePage / 4;

// Aligned, since the system can use huge pages only so, and keep them whole when they move.
char* MapHugePages(size_t bytes) {
  void* const mapped =
      mmap(nullptr, bytes + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const size_t slack = -reinterpret_cast<uintptr_t>(mapped) % kHugePage;
  char* const start = static_cast<char*>(mapped) + slack;
  if (slack > 0) munmap(mapped, slack);
  munmap(start + bytes, kHugePage - slack);
  madvise(start, bytes, MADV_HUGEPAGE);
  return start;
}

// getrusage would do for the peak, but it remembers the peak of the process that started us.
uint64_t StatusBytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  uint64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == field && status >> kibibytes) break;
  }
  return kibibytes * 1024;
}

}  // namespace

uint64_t ResidentBytes() { return StatusBytes("VmRSS:"); }

uint64_t PeakResidentBytes() { return StatusBytes("VmHWM:"); }

uint64_t UsableBytes() {
  auto usable = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) usable = std::min<uint64_t>(usable, limit.rlim_cur);
  }
  if (uint64_t container = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> container) {
    usable = std::min(usable, container);
  }
  return usable;
}

Block GrowBlock(Block block, size_t least_bytes) {
  if (least_bytes < kLeastMapped) {
    void* const start = std::realloc(block.start, least_bytes);
    if (start == nullptr) throw std::bad_alloc();
    return {start, least_bytes};
  }
  const size_t bytes = (least_bytes + kHugePage - 1) / kHugePage * kHugePage;
  char* const start = MapHugePages(bytes);
  if (block.bytes < kLeastMapped) {
    if (block.bytes > 0) std::memcpy(start, block.start, block.bytes);
    FreeBlock(block);
  } else if (mremap(block.start, block.bytes, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, start) ==
             MAP_FAILED) {
    throw std::bad_alloc();
  }
  return {start, bytes};
}

void FreeBlock(Block block) {
  if (block.bytes < kLeastMapped) {
    std::free(block.start);
  } else {
    munmap(block.start, block.bytes);
  }
}

}  // namespace cham
