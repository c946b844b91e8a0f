// libFuzzer's way in, to the target that CHAM_FUZZ_TARGET names.

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "tests/support/fuzz_targets.h"

namespace cham {
namespace {

const FuzzTarget& ChosenFuzzTarget() {
  const char* name = std::getenv("CHAM_FUZZ_TARGET");
  const auto found = std::ranges::find(FuzzTargets(), name ? name : "", &FuzzTarget::name);
  if (found == FuzzTargets().end()) throw std::invalid_argument("CHAM_FUZZ_TARGET names no target");
  return *found;
}

// The search goes on, so that an easy finding hides no others.
void KeepIfShortest(const BrokenPromise& broken, std::string_view bytes) {
  const std::string path = std::string("broken-") + broken.promise;
  std::error_code missing;
  if (std::filesystem::file_size(path, missing) <= bytes.size()) return;
  std::ofstream(path) << bytes;
  std::ofstream(path + ".txt") << broken.what() << '\n';
}

}  // namespace
}  // namespace cham

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const cham::FuzzTarget& target = cham::ChosenFuzzTarget();
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try {
    target.accepts(bytes);
  } catch (const cham::BrokenPromise& broken) {
    cham::KeepIfShortest(broken, bytes);
  }
  return 0;
}
