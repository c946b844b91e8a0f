// What must hold of each reader, whatever bytes it is given. See docs/fuzzing.md.

#ifndef CHAM_TESTS_SUPPORT_FUZZ_TARGETS_H_
#define CHAM_TESTS_SUPPORT_FUZZ_TARGETS_H_

#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace cham {

struct BrokenPromise : std::runtime_error {
  BrokenPromise(const char* name, const std::string& evidence)
      : std::runtime_error(name + (": " + evidence)), promise(name) {}

  const char* promise;
};

struct FuzzTarget {
  std::string_view name;
  // Gives whether the reader accepted the input. Throws BrokenPromise.
  bool (*accepts)(std::string_view bytes);
};

std::span<const FuzzTarget> FuzzTargets();

}  // namespace cham

#endif  // CHAM_TESTS_SUPPORT_FUZZ_TARGETS_H_
