// Input that is very deep or very wide. Recursion would overflow the stack here.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <ostream>
#include <string>
#include <string_view>

#include "runtime/explore/explore.h"
#include "runtime/machine/run.h"
#include "runtime/syntax/printer.h"
#include "tests/runtime/syntax/reading.h"

namespace cham {
namespace {

constexpr size_t kLarge = 50'000;

// What stands between « and » is repeated, with its number for each `$`, and the next for each `@`.
std::string Expand(std::string_view pattern) {
  std::string text;
  for (size_t open; (open = pattern.find("«")) != std::string_view::npos;) {
    text += pattern.substr(0, open);
    pattern.remove_prefix(open + std::string_view("«").size());
    const std::string_view piece = pattern.substr(0, pattern.find("»"));
    pattern.remove_prefix(piece.size() + std::string_view("»").size());
    for (size_t i = 0; i < kLarge; ++i) {
      for (const char c : piece) {
        c == '$' || c == '@' ? text += std::to_string(i + (c == '@' ? 1 : 0)) : text += c;
      }
    }
  }
  return text.append(pattern);
}

struct LargeCase {
  std::string name;
  std::string path;
  std::string pattern;
  size_t states;

  friend std::ostream& operator<<(std::ostream& out, const LargeCase& c) { return out << c.name; }
};

class LargeInputTest : public testing::TestWithParam<LargeCase> {};

TEST_P(LargeInputTest, IsReadRunPrintedExploredAndFreed) {
  // A build with sanitizers is slow.
  const Limits limits{.heating_seconds = 250};
  Input input = MustLoad(Expand(GetParam().pattern), GetParam().path);
  const RunOutcome outcome = cham::Run(input.program, {.limits = limits}).value();
  EXPECT_EQ(outcome.stop, Stop::kNone);
  EXPECT_EQ(outcome.reactions, GetParam().states - 1);
  EXPECT_TRUE(PrintConfiguration(input.program, outcome.configuration.value()).ends_with('}'));
  EXPECT_EQ(Explore(input.program, {.limits = limits}).value().lts.states, GetParam().states);
}

INSTANTIATE_TEST_SUITE_P(
    Shapes, LargeInputTest,
    testing::Values(
        LargeCase{"Data", "t.cham",
                  "sort N = z | s(N) mol a(N), b(N) react r: a(s(X)) -> b(X) init a(«s(»z«)»)", 2},
        LargeCase{"Membranes", "t.cham", "mol a, b, c(Solution) react r: a -> b init «c({»a«})»",
                  2},
        LargeCase{"Arithmetic", "t.cham", "mol n(Int) init n(«(1 + »0«)»)", 1},
        LargeCase{"Product", "t.cham", "import sccs init <«a$ »>.0", 2},
        LargeCase{"Functions", "t.cham", "mol a «fun f$(Int): Int eq f$(X) = X » init a", 1},
        LargeCase{"DefinitionsAfterImport", "t.cham",
                  "import tccs «def D$ = D@ » def D50000 = a.0 init D0", 2},
        LargeCase{"Prefixes", "t.tccs", "A = («a.»0 | b.«a.»0) \\ {a};", 2},
        LargeCase{"Brackets", "t.ccs", "A = «(»a.0«)»;", 2},
        LargeCase{"Restrictions", "t.tccs", "A = (b.«a$.»0)«\\{a$}»;", 2},
        LargeCase{"RestrictionsUnderPrefixes", "t.tccs", "A = (a.«(b.»0«)\\{c}») \\ {b};", 2},
        LargeCase{"SynchronousRestrictions", "t.sccs", "A = (b.0)«\\{a$}»;", 2},
        LargeCase{"Relabellings", "t.ccs", "A = (a.0)«[b/a]»;", 2},
        LargeCase{"Substitution", "t.tccs", "P = «a$.»0; A = (c.P{«b$/a$, »y/x}) \\ {b0};", 2},
        LargeCase{"Parallel", "t.tccs", "A = («a.0 | »b.0) \\ {a};", 2},
        LargeCase{"Choice", "t.tccs", "A = «a.0 [] »a.0;", 2}),
    testing::PrintToStringParamName());

TEST(LargeRuleTest, IsRefusedWithItsLimit) {
  const std::string text = Expand("sort N = z | s(N) mol a(N) react r: a(«s(»X«)») -> {}");
  EXPECT_NE(LoadError(text).find("a rule may have at most"), std::string::npos);
}

}  // namespace
}  // namespace cham
