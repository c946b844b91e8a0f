#include "tests/support/random_process.h"

#include <vector>

#include "tests/support/load.h"
#include "tests/support/random_rule.h"

namespace cham {
namespace {

std::string SomeProcess(Luck& luck, const std::string& calculus, int size, bool guarded) {
  const bool recursive = calculus != "ccs-minus";
  if (size <= 0) return recursive && guarded && luck.Percent(30) ? "Loop" : "0";
  if (size == 1 || luck.Percent(30)) {
    const std::string silent = calculus == "sccs" ? luck.Word({"<1>", "<a 'b>"}) : "tau";
    const std::string action = luck.Word({"a", "'a", "a", "'a", "b", "'b", silent});
    return action + "." + SomeProcess(luck, calculus, size - 1, true);
  }
  if (luck.Percent(25)) {
    std::vector<std::string> suffixes = {" \\ {a}", " \\ {b}", " \\ {a, b}"};
    if (calculus == "ccs") suffixes.insert(suffixes.end(), {"[b/a]", "[a/b, b/a]"});
    const std::string body = SomeProcess(luck, calculus, size - 1, guarded);
    return "((" + body + ")" + luck.Word(suffixes) + ")";
  }
  std::vector<std::string> operators = {" | "};
  if (calculus == "ccs") operators = {" | ", " + "};
  if (calculus == "tccs") operators = {" | ", " | ", " [] ", " [] ", " (+) "};
  const int share = 1 + luck.Below(size - 1);
  const std::string left = SomeProcess(luck, calculus, share, guarded);
  const std::string right = SomeProcess(luck, calculus, size - share - luck.Below(2), guarded);
  return "(" + left + luck.Word(operators) + right + ")";
}

}  // namespace

std::string RandomProcessText(uint64_t seed, const std::string& calculus) {
  Luck luck(seed);
  const std::string loop = SomeProcess(luck, calculus, 2, false);
  return "Loop = " + loop + ";\nMain = " + SomeProcess(luck, calculus, 7, true) + ";\n";
}

Input LoadProcessText(const std::string& text, const std::string& calculus) {
  return MustLoad(text, calculus == "ccs-minus" ? "test.ccs" : "test." + calculus,
                  {.cham = calculus});
}

}  // namespace cham
