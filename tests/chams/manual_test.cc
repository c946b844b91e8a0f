// The examples in the language reference end as it says.

#include <gtest/gtest.h>
#include <re2/re2.h>

#include <string>

#include "runtime/machine/run.h"
#include "runtime/syntax/printer.h"
#include "tests/support/load.h"

namespace cham {
namespace {

TEST(ManualTest, EveryChamEndsAsItsLastLineSays) {
  const std::string page = ReadText(CHAM_SOURCE_DIR "/docs/language.md").value();
  const RE2 block("(?s)```cham\n(.*?)```");
  re2::StringPiece rest(page);
  int examples = 0;
  for (std::string text; RE2::FindAndConsume(&rest, block, &text); ++examples) {
    SCOPED_TRACE(text);
    std::string expected;
    ASSERT_TRUE(RE2::PartialMatch(text, "# Ends as (.*)\n$", &expected));
    Input input = MustLoad(text);
    const RunOutcome outcome = cham::Run(input.program, {.max_steps = 1'000}).value();
    EXPECT_EQ(outcome.stop, Stop::kNone);
    EXPECT_EQ(PrintConfiguration(input.program, outcome.configuration.value()), expected);
  }
  EXPECT_GT(examples, 0);
}

}  // namespace
}  // namespace cham
