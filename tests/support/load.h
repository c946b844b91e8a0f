// Programs from text, for tests.

#ifndef CHAM_TESTS_SUPPORT_LOAD_H_
#define CHAM_TESTS_SUPPORT_LOAD_H_

#include <stdexcept>
#include <string>
#include <utility>

#include "runtime/syntax/loader.h"

namespace cham {

// The extension of `path` picks the reader. An error fails the test, with its message.
inline Input MustLoad(const std::string& text, const std::string& path = "test.cham",
                      const LoadOptions& options = {}) {
  absl::StatusOr<Input> input = LoadText(path, text, options);
  if (!input.ok()) throw std::runtime_error(std::string(input.status().message()));
  return *std::move(input);
}

}  // namespace cham

#endif  // CHAM_TESTS_SUPPORT_LOAD_H_
