// Each limit on sizes in docs/limits.md, just inside and just beyond, under a cap on memory.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <functional>
#include <ostream>
#include <string>
#include <vector>

#include "absl/strings/str_replace.h"
#include "tests/tools/command.h"

#if defined(__SANITIZE_ADDRESS__)
#define CHAM_RESERVES_TERABYTES true
#elif defined(__has_feature)
#define CHAM_RESERVES_TERABYTES __has_feature(address_sanitizer)
#else
#define CHAM_RESERVES_TERABYTES false
#endif

namespace cham {
namespace {

// So many times `piece`, with its number for each `$`.
std::string Times(size_t count, const char* piece) {
  std::string text;
  for (size_t i = 0; i < count; ++i) text += absl::StrReplaceAll(piece, {{"$", std::to_string(i)}});
  return text;
}

struct SizeLimit {
  std::string name;
  size_t value;
  std::string error;
  std::function<std::string(size_t)> text;  // Of that size.
  std::string command = "run --max-steps 1 input.cham";
  // What is inside takes seconds and gigabytes, so it waits for --gtest_also_run_disabled_tests.
  bool is_costly = false;

  friend std::ostream& operator<<(std::ostream& out, const SizeLimit& l) { return out << l.name; }
};

class SizeLimitTest : public CommandTest, public testing::WithParamInterface<SizeLimit> {
 protected:
  void SetUp() override {
    if (CHAM_RESERVES_TERABYTES) GTEST_SKIP() << "AddressSanitizer cannot run under a cap";
  }

  Reply AtSize(const SizeLimit& limit, size_t size, int mebibytes = 512) const {
    const std::string& command = limit.command;
    folder().Write(command.substr(command.rfind(' ') + 1), limit.text(size));
    const std::string libraries =
        limit.name == "Imports" ? Times(size, "echo 'mol m$' >$.cham\n") : "";
    return Cham(command + " --max-memory 100000",
                fmt::format("{}ulimit -v {}", libraries, mebibytes << 10));
  }
};

TEST_P(SizeLimitTest, TakesWhatIsInsideAndRefusesWhatIsBeyond) {
  if (!GetParam().is_costly) {
    const Reply inside = AtSize(GetParam(), GetParam().value);
    EXPECT_EQ(inside.status, 0) << inside.err;
  }
  const Reply beyond = AtSize(GetParam(), GetParam().value + 1);
  EXPECT_EQ(beyond.status, 2);
  EXPECT_THAT(beyond.err, testing::HasSubstr(GetParam().error));
}

constexpr char kVerifyAri[] = "verify --only termination input.ari";

std::vector<SizeLimit> LimitsOnFiles() {
  return {
      {"File", 64 << 20, "limit of 64 MiB",
       [](size_t n) { return "mol a init a #" + std::string(n - 14, 'x'); }},
      {"Imports", 50, "at most 50 files",
       [](size_t n) { return Times(n, "import \"$.cham\" ") + "init m0"; }},
      {"Constructors", 65'000, "65000 constructors",
       [](size_t n) { return Times(n, "mol a$ ") + "init a0"; }},
      {"Notations", 1'000, "1000 notations",
       [](size_t n) { return Times(n, "mol a$ \"@$\" ") + "init @0"; }},
      {"Arguments", 64, "64 arguments",
       [](size_t n) { return "mol a(Int" + Times(n - 1, ", Int") + ") init {}"; }},
      {"Copies", 9'999'999, "10000000 symbols",
       [](size_t n) { return fmt::format("mol a init a × {}", n); }, "run --quiet input.cham",
       true},
      // 4,472 squared is just below the limit.
      {"PassedActions", 4'472, "20000000 restricted actions",
       [](size_t n) {
         return "P = " + Times(n, "a$.") + "0; Q = " + Times(n, "P + ") + "0; Main = 0" +
                Times(n, "\\a$");
       },
       "run input.ccs", true},
      {"ActionsInSets", 4'472, "20000000 restricted actions",
       [](size_t n) {
         return "set S = {b" + Times(n - 1, ", a$") + "}; Q = " + Times(n, "0\\S + ") + "0; R = 0";
       },
       "run input.ccs", true},
      {"MembranesForLabels", 499, "at most 500 deep",
       [](size_t n) { return "mol c(Solution) init " + Times(n, "c({") + Times(n, "})"); },
       "labels input.cham"},
      {"StatesOfAut", 4'294'967'295, "at most 4294967295",
       [](size_t n) { return fmt::format("des (0, 1, {})\n(0, a, 4294967294)", n); },
       "explore input.aut"},
  };
}

std::vector<SizeLimit> LimitsOnRules() {
  return {
      // Each side is a symbol too.
      {"RuleSize", 10'000, "at most 10000 symbols",
       [](size_t n) { return fmt::format("mol a, b react r: a -> b × {} init a", n - 3); }},
      {"RuleDepth", 200, "at most 200 deep",
       [](size_t n) {
         // Only what is computed may be deeper.
         const std::string deep = Times(n - 2, "s(") + "X" + Times(n - 2, ")");
         return fmt::format("sort N = z | s(N) mol a(N) react r: a({0}) -> a({0}) init a(z)", deep);
       }},
      {"MatchedMolecules", 64, "at most 64 molecules",
       [](size_t n) {
         return "mol b, a(Int) react r: b" + Times(n - 1, ", a($)") + " -> {} init b";
       }},
      {"Forms", 4'096, "4096 forms",
       [](size_t n) { return Times(n, "mol a$ ") + "react r: M -> {} init a0"; }},
      // Each of 2,500 forms has 2,500 × 3 variables, and n + 4 symbols of its own.
      {"SymbolsOfForms", 496, "20000000 symbols in all",
       [](size_t n) {
         return Times(2'500, "mol a$(Int, Int, Int) ") +
                fmt::format("react r: M -> M × {} init {{}}", n);
       },
       "run input.cham", true},
      {"SideOfTermRule", 2'000, "at most 2000 symbols",
       [](size_t n) {
         const size_t wide = (n - 1) / 20;
         const size_t deep = (n - 1) % 20;
         return "(format TRS) (fun f 20) (fun g 1) (rule " + Times(deep, "(g ") +
                Times(wide, "(f ") + "x" + Times(wide, (Times(19, " x") + ")").c_str()) +
                Times(deep, ")") + " x)";
       },
       kVerifyAri},
      {"DepthOfTermRule", 500, "at most 500 deep",
       [](size_t n) {
         return "(format TRS) (fun g 1) (rule " + Times(n - 1, "(g ") + "x" + Times(n - 1, ")") +
                " x)";
       },
       kVerifyAri},
      {"PairsOfAProduct", 1'000, "1000000 pairs",
       [](size_t n) {
         return "mol a, c(frozen Solution), d(Solution) react r: c(S), c(T) -> d(S * T) " +
                fmt::format("init c({{a × 1000}}), c({{a × {}}})", n);
       }},
  };
}

INSTANTIATE_TEST_SUITE_P(Files, SizeLimitTest, testing::ValuesIn(LimitsOnFiles()),
                         testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(Rules, SizeLimitTest, testing::ValuesIn(LimitsOnRules()),
                         testing::PrintToStringParamName());

TEST_F(SizeLimitTest, DISABLED_TakesWhatIsInsideThoughCostly) {
  for (const std::vector<SizeLimit>& limits : {LimitsOnFiles(), LimitsOnRules()}) {
    for (const SizeLimit& limit : limits) {
      if (!limit.is_costly) continue;
      const Reply inside = AtSize(limit, limit.value, 4096);
      EXPECT_EQ(inside.status, 0) << limit.name << ": " << inside.err;
    }
  }
}

TEST_F(SizeLimitTest, WhatTheCapCannotHoldEndsWithAMessage) {
  const Reply copies = Cham("run pi --init '0 × 3999999'", "ulimit -v 200000");
  EXPECT_EQ(copies.status, 3);
  EXPECT_THAT(copies.err, testing::HasSubstr("out of memory"));
  // A line of an .aut file, and a certificate, that never end.
  for (const char* command : {"explore endless.aut", "check endless.aut"}) {
    const Reply endless = Cham(command,
                               "ulimit -v 524288; rm -f endless.aut; mkfifo endless.aut\n"
                               "tr '\\0' x </dev/zero >endless.aut &");
    EXPECT_EQ(endless.status, 2);
    EXPECT_THAT(endless.err, testing::HasSubstr("limit of 64 MiB"));
  }
}

}  // namespace
}  // namespace cham
