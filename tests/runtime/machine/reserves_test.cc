// Counted copies against a row for each.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "runtime/machine/run.h"
#include "runtime/syntax/printer.h"
#include "tests/support/load.h"
#include "tests/support/random_setting.h"
#include "tests/support/seeds.h"

namespace cham {
namespace {

// Some of these rules, on solutions with many copies at two levels.
std::string RandomChemistry(uint64_t seed) {
  const std::vector<std::string> rules = {"a -> b",
                                          "a, a, b -> n(1)",
                                          "a × 5 -> b × 2",
                                          "n(I) -> n(I + 1) if I < 3",
                                          "n(I), b -> n(I)",
                                          "a, b -> a, b, n(0) unless n(0), n(0), n(0)",
                                          "b -> n(7) unless a",
                                          "cell({a, ...S}) -> cell({...S}), a",
                                          "b, cell({...S}) -> cell({b, ...S})",
                                          "cell({...S}), n(1) -> ...S",
                                          "cell({...S}), cell({...T}) -> cell({...S, ...T})",
                                          "cell({b, ...S}) -> cell({...S}), cell({...S})",
                                          "cell({n(I), ..._}) -> {}",
                                          "cell({b, b}) -> n(2)",
                                          "cell({n(3), ...S}), cell(T) -> b if S != T",
                                          "n(2), ...S -> cell({...S})"};
  Luck luck(seed);
  std::string text = "mol a, b, n(Int), cell(Solution)\n";
  for (int i = 0; i < 4; ++i) {
    text += fmt::format("react r{}: {}\n", i, luck.Among(rules));
  }
  return text + "init " +
         luck.Word({"a × 270, b × 268, n(1) × 2", "cell({a, b}) × 270, b × 270, n(1), n(2)",
                    "cell({a × 270, n(0)}) × 2, cell({b}) × 270, n(1) × 270"});
}

TEST(Reserves, EachStepIsOneOfTheUncountedMachine) {
  size_t steps = 0;
  for (uint64_t seed = 0; seed < Seeds(40); ++seed) {
    const std::string text = RandomChemistry(seed);
    SCOPED_TRACE(text);
    Input input = MustLoad(text);
    Program& program = input.program;
    const Plans plans(program.cham);
    Watchdog watchdog;
    Machine counted(plans, program, watchdog);
    Machine plain(plans, program, watchdog);
    TermId before = program.initial.value();
    counted.LoadCounted(before);
    ASSERT_LT(counted.row_limit(), 200);
    ASSERT_EQ(counted.Snapshot(), before);
    // It compares every step at first, and then now and then, until the reserves have run out.
    for (int step = 0; step < 300 && counted.molecules() < 3'000; ++step) {
      const bool stepped = counted.Step(kReaction);
      const TermId after = counted.Snapshot();
      if (step < 3 || step % 53 == 0 || !stepped) {
        std::vector<EnabledStep> enabled;
        plain.ListSteps(before, kReaction, enabled);
        const auto gives = [&](const EnabledStep& one) {
          return plain.Apply(one) && plain.Snapshot() == after;
        };
        ASSERT_TRUE(stepped ? std::ranges::any_of(enabled, gives) : enabled.empty());
        ASSERT_EQ(counted.molecules(), plain.molecules());
        ++steps;
      }
      if (!stepped) break;
      before = after;
    }
  }
  EXPECT_GT(steps, 150);
}

// The result, which is to have taken few rows.
std::string ResultOf(const std::string& text, size_t most_rows) {
  Input input = MustLoad(text);
  const Plans plans(input.program.cham);
  Watchdog watchdog;
  Machine machine(plans, input.program, watchdog);
  machine.LoadCounted(input.program.initial.value());
  machine.CollectGarbage();
  machine.React(UINT64_MAX);
  EXPECT_LE(machine.row_limit(), most_rows);
  std::string result;
  for (const PrintedMolecule& molecule : PrintMolecules(input.program, machine.Snapshot())) {
    result += fmt::format("{} {};", molecule.count, molecule.text);
  }
  return result;
}

TEST(Reserves, CountWhatARunMakes) {
  EXPECT_EQ(ResultOf("mol a, b react r: a -> b init a × 100000", 20'000), "100000 b;");
  EXPECT_EQ(ResultOf("mol a, b, cell(Solution) react r: a -> b init cell({a}) × 100000", 20'000),
            "100000 cell({b});");
  EXPECT_EQ(ResultOf("mol make(Int), n(Int) heat h: make(N) -> n(N % 2), make(N - 1) if N > 0 "
                     "init make(100000)",
                     20'000),
            "1 make(0);50000 n(0);50000 n(1);");
}

TEST(Reserves, AComprehensionTakesEveryCopy) {
  EXPECT_EQ(ResultOf("mol n(Int), sum(Int), go react r: go, ...n(I) -> sum(0 + ...I) "
                     "init go, n(2) × 1000",
                     2'000),
            "1 sum(2000);");
}

}  // namespace
}  // namespace cham
