#include "runtime/rules/cooling.h"

#include <gtest/gtest.h>

#include <optional>
#include <string>

#include "runtime/machine/run.h"
#include "runtime/syntax/printer.h"
#include "tests/support/load.h"
#include "tests/support/naive_search.h"
#include "tests/support/random_process.h"
#include "tests/support/seeds.h"

namespace cham {
namespace {

bool Reverses(const std::string& rule) {
  const Input input = MustLoad("mol a, b, p(Int), q(Int, Int), bag(Solution), t(Tag)\n" + rule);
  const Cham& cham = input.program.cham;
  return Reverse(*cham.signature, cham.rules.at(0)).has_value();
}

TEST(Cooling, ReversesHeatingWhoseRightSideDeterminesItsLeft) {
  EXPECT_TRUE(Reverses("heat h: q(I, J) -> p(I), p(J) if I < J"));
  EXPECT_TRUE(Reverses("heat h: t(A) -> t(B), t(C) with fork(A, B, C)"));
  EXPECT_FALSE(Reverses("heat h: q(I, J) -> p(I)"));
  EXPECT_FALSE(Reverses("heat h: q(I, J) -> p(I + J)"));
  EXPECT_FALSE(Reverses("heat h: a -> {}"));
  EXPECT_FALSE(Reverses("heat h: bag(S) -> a, ...S"));
  EXPECT_FALSE(Reverses("heat h: t(A) -> t(A), a with commit(A)"));
  EXPECT_FALSE(Reverses("clean h: a -> b"));
}

TEST(Cooling, GivesAProcessThatHeatsToWhereTheRunEnded) {
  const NaiveBounds bounds = {.molecules = 100, .orders = Orders::kOne};
  for (const char* calculus : {"ccs-minus", "ccs", "tccs", "sccs"}) {
    for (uint64_t seed = 0; seed < Seeds(25); ++seed) {
      const std::string text = RandomProcessText(seed, calculus);
      SCOPED_TRACE(testing::Message() << calculus << ", seed " << seed << ": " << text);
      Program program = LoadProcessText(text, calculus).program;
      const RunOptions options = {.max_steps = seed % 4, .seed = seed};
      const RunOutcome outcome = cham::Run(program, options).value();
      const TermId cooled = Cool(program, options, outcome).value();

      const std::optional<TermId> process = ProcessOf(program, cooled);
      ASSERT_TRUE(process) << PrintConfiguration(program, cooled);
      const TermId restarted = StartConfiguration(program, *process);
      ASSERT_EQ(NaiveNormalForm(program, restarted, bounds).value(),
                NaiveNormalForm(program, *outcome.configuration, bounds).value())
          << PrintTerm(program, *process) << " from "
          << PrintConfiguration(program, *outcome.configuration);
    }
  }
}

}  // namespace
}  // namespace cham
