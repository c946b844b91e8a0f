// What the tests of the readers share.

#ifndef CHAM_TESTS_RUNTIME_SYNTAX_READING_H_
#define CHAM_TESTS_RUNTIME_SYNTAX_READING_H_

#include <initializer_list>
#include <string>

#include "tests/support/load.h"

namespace cham {

struct Refusal {
  std::string text;  // With a `‸` just before the place of the error.
  std::string message;
};

// Each text, after `preamble`, is refused at its place, with its message as part of the error.
void ExpectRefusals(const std::string& path, const std::string& preamble,
                    std::initializer_list<Refusal> refusals);

// Empty if the text loads.
std::string LoadError(const std::string& text, const std::string& path = "test.cham",
                      const LoadOptions& options = {});

std::string FirstConfiguration(const Input& input);
std::string LastConfiguration(Input input);
// The process that a run of at most `steps` reactions cools to.
std::string CooledProcess(Input& input, uint64_t steps);

}  // namespace cham

#endif  // CHAM_TESTS_RUNTIME_SYNTAX_READING_H_
