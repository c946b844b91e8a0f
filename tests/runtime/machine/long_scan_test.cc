// Long scans, with their caches and remembered failures, against the Matcher, which has neither.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <string>

#include "runtime/explore/explore.h"
#include "runtime/machine/run.h"
#include "runtime/syntax/printer.h"
#include "tests/support/load.h"
#include "tests/support/random_setting.h"
#include "tests/support/seeds.h"

namespace cham {
namespace {

class RandomArithmetic {
 public:
  explicit RandomArithmetic(uint64_t seed) : luck_(seed) {}

  // It seldom holds. Some are too large for doubles to be exact.
  std::string Guard() {
    switch (luck_.Below(4)) {
      case 0:
        return InOrder({Term(2), " == ", Term(2)});
      case 1:
        return InOrder({"J ", luck_.Word({">", ">="}), " I + 150 && ", Term(1), " ",
                        luck_.Word({"<", "<=", "!="}), " ", Term(1)});
      case 2:
        return luck_.Word({"I < J && J <= I + 1", "I + 190 < J", "J - 1 >= I && I + 3 > J",
                           "I - J > 190", "3 + (J - I) <= 0 - 180", "I - (I + I - J) >= 185"});
      default:
        return InOrder({"J * 100000000000000 + I == ", Term(1), " * 100000000000000 + 1"});
    }
  }

  std::string Numbers(const std::string& molecule, int count) {
    std::string text;
    for (int i = 0; i < count; ++i)
      text += fmt::format("{}({}), ", molecule, luck_.Below(200) - 90);
    return text;
  }

  Luck& luck() { return luck_; }

 private:
  std::string Term(int depth) {
    if (depth == 0 || luck_.Percent(20)) return luck_.Word({"I", "J", "I", "J", "K", "7", "-3"});
    const std::string op = luck_.Word({"+", "-", "*", "/", "%"});
    const std::string left = Term(depth - 1);
    const std::string right = Term(depth - 1);
    // An odd divisor is never zero.
    return op == "/" || op == "%" ? fmt::format("({} {} (2 * {} + 1))", left, op, right)
                                  : fmt::format("({} {} {})", left, op, right);
  }

  Luck luck_;
};

bool IsInert(Program& program, TermId configuration) {
  const Plans plans(program.cham);
  Watchdog watchdog;
  Machine machine(plans, program, watchdog);
  machine.Load(configuration);
  return !machine.CanStep(kReaction);
}

TEST(LongScan, MissesNoPartner) {
  uint64_t reactions = 0;
  for (uint64_t seed = 0; seed < Seeds(60); ++seed) {
    RandomArithmetic random(seed);
    const std::string guard = random.Guard();
    const std::string right =
        random.luck().Word({"{}", "b(J, K)", "a(I)", "b(J + 5, K)", "b(I, K)"});
    Input input = MustLoad(InOrder(
        {"mol a(Int), b(Int, Int), c(Int) heat h: c(N) -> b(N, N % 5) react r: a(I), b(J, K) -> ",
         right, " if ", guard, " init ", random.Numbers("a", 150), random.Numbers("c", 300),
         "a(0)"}));
    const RunOutcome outcome = cham::Run(input.program, {}).value();
    reactions += outcome.reactions;
    EXPECT_TRUE(IsInert(input.program, outcome.configuration.value())) << guard << ", " << right;
  }
  EXPECT_GT(reactions, 1'000);
}

TEST(LongScan, MissesNoInhibitor) {
  for (uint64_t seed = 0; seed < Seeds(60); ++seed) {
    RandomArithmetic random(seed);
    const std::string guard = random.Guard();
    Input input = MustLoad(
        InOrder({"mol a(Int), b(Int, Int), c(Int), free(Int) heat h: c(N) -> b(N, N % 5) ",
                 "react r: a(I) -> free(I) unless b(J, K) if ", guard, " && J < 1000 init ",
                 random.Numbers("a", 150), random.Numbers("c", 300), "a(0)"}));
    // A seeded run uses no cache.
    const RunOutcome cached = cham::Run(input.program, {}).value();
    const std::string result = PrintConfiguration(input.program, cached.configuration.value());
    const RunOutcome plain = cham::Run(input.program, {.seed = seed}).value();
    EXPECT_EQ(result, PrintConfiguration(input.program, plain.configuration.value())) << guard;
  }
}

TEST(LongScan, FindsTheFaultOfOneRowAmongMany) {
  Input input = MustLoad(R"(
    mol make(Int), a(Int), b(Int)
    heat grow: make(N) -> a(N), b(N + 1000), make(N - 1)  if N > 0
    react r: a(I), b(J) -> {}  if 5 / (J - I - 501) == 9
    init make(500))");
  EXPECT_FALSE(cham::Run(input.program, {}).ok());
}

// A limit on work is the same on every machine.
uint64_t ReactionsWithLittleWork(const std::string& text, const std::string& path = "test.cham") {
  Input input = MustLoad(text, path);
  const RunOutcome outcome = cham::Run(input.program, {.limits = {.max_work = 1'000'000}}).value();
  EXPECT_EQ(outcome.stop, Stop::kNone);
  return outcome.reactions;
}

TEST(LongScan, DoesLinearWorkWhereNothingMatches) {
  const std::string three = R"(
    mol make(Int), a(Int), b(Int), c(Int), d(Int)
    heat grow: make(N) -> a(N), b(0 - N), c(N), make(N - 1)  if N > 0
    init make(4000) )";
  EXPECT_EQ(ReactionsWithLittleWork(three + "react r: a(X), b(Y), c(Z), d(W) -> {}"), 0);
  EXPECT_EQ(ReactionsWithLittleWork(three + "react r: a(X), b(Y), c(Y) -> {}"), 0);
  EXPECT_EQ(ReactionsWithLittleWork(three + "react r: a(X), b(Y) -> {} if X <= Y"), 0);
  EXPECT_EQ(ReactionsWithLittleWork(three + "react r: a(X), b(Y) -> {} if Y - X >= 2"), 0);
}

TEST(LongScan, TellsRivalsFromPartners) {
  std::string sum = "0";
  for (int i = 0; i < 2'000; ++i) sum += " + a.0 + 'a.0";
  EXPECT_EQ(ReactionsWithLittleWork("Main = (" + sum + ") \\ {a};", "p.ccs"), 0);
  EXPECT_EQ(ReactionsWithLittleWork("Main = ((" + sum + ") | a.0) \\ {a};", "p.ccs"), 1);
  EXPECT_EQ(ReactionsWithLittleWork("Main = ((a.0 | 'a.0) + " + sum + ") \\ {a};", "p.ccs"), 1);
}

TEST(ManyRules, AStepTriesOnlyThoseThatFit) {
  std::string text = "mol at(Int) init at(0)\n";
  for (int i = 0; i < 2'000; ++i) text += fmt::format("react r{0}: at({0}) -> at({1})\n", i, i + 1);
  EXPECT_EQ(ReactionsWithLittleWork(text), 2'000);
}

TEST(Copies, ALeftSideTakesMany) {
  const std::string rules =
      "mol p(Int), q react r: p(N) × 94, p(M) -> p(N) × 4, q  init p(1) × 200, ";
  Input input = MustLoad(rules + "p(2) × 93");
  EXPECT_EQ(cham::Run(input.program, {}).value().reactions, 2);
  Input searched = MustLoad(rules + "p(2)");
  EXPECT_EQ(Explore(searched.program, {}).value().lts.states, 5);
  Input inhibited = MustLoad("mol p, q react r: p -> q unless p × 70  init p × 70");
  EXPECT_EQ(cham::Run(inhibited.program, {}).value().reactions, 70);
  Input blocked = MustLoad("mol p, q react r: p -> q unless p × 70  init p × 71");
  EXPECT_EQ(cham::Run(blocked.program, {}).value().reactions, 0);
}

}  // namespace
}  // namespace cham
