#include "runtime/base/memory.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>

namespace cham {
namespace {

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

}  // namespace cham
