#include "tests/runtime/syntax/reading.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <string_view>

#include "runtime/machine/run.h"
#include "runtime/syntax/printer.h"
#include "runtime/syntax/process/process_printer.h"

namespace cham {

void ExpectRefusals(const std::string& path, const std::string& preamble,
                    std::initializer_list<Refusal> refusals) {
  constexpr std::string_view kMark = "‸";
  for (const Refusal& refusal : refusals) {
    SCOPED_TRACE(refusal.text);
    std::string text = preamble + refusal.text;
    const std::string before = text.substr(0, text.find(kMark));
    text.erase(before.size(), kMark.size());
    const auto column = std::ranges::count_if(before.substr(before.rfind('\n') + 1),
                                              [](char byte) { return (byte & 0xC0) != 0x80; });
    const std::string error = LoadError(text, path);
    EXPECT_THAT(error, testing::StartsWith(fmt::format(
                           "{}:{}:{}: ", path, std::ranges::count(before, '\n') + 1, column + 1)));
    EXPECT_THAT(error.substr(0, error.find('\n')), testing::HasSubstr(refusal.message));
  }
}

std::string LoadError(const std::string& text, const std::string& path,
                      const LoadOptions& options) {
  return std::string(LoadText(path, text, options).status().message());
}

std::string FirstConfiguration(const Input& input) {
  return PrintConfiguration(input.program, input.program.initial.value());
}

std::string LastConfiguration(Input input) {
  const RunOutcome outcome = Run(input.program, {.max_steps = 1'000}).value();
  return PrintConfiguration(input.program, outcome.configuration.value());
}

std::string CooledProcess(Input& input, uint64_t steps) {
  const RunOptions options{.max_steps = steps};
  const TermId cooled = Cool(input.program, options, Run(input.program, options).value()).value();
  return PrintProcess(input.program, input.dialect.value(),
                      ProcessOf(input.program, cooled).value());
}

}  // namespace cham
