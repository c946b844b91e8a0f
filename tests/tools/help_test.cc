// The examples, the manual page and the completions.

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <re2/re2.h>

#include <string>
#include <utility>
#include <vector>

#include "tests/tools/command.h"

namespace cham {
namespace {

using testing::HasSubstr;

class HelpTest : public CommandTest {
 protected:
  static std::vector<std::string> Matches(const std::string& text, const std::string& pattern) {
    std::vector<std::string> matches;
    const RE2 compiled(pattern);
    re2::StringPiece rest(text);
    for (std::string match; RE2::FindAndConsume(&rest, compiled, &match);) matches.push_back(match);
    return matches;
  }

  std::vector<std::string> Verbs() const {
    return Matches(Cham("--help").out, R"(\n  (\w+)  +\w)");
  }

  // With `cham` on the path.
  Reply Script(const std::string& shell, const std::string& text) const {
    folder().Write("script", "PATH=${1%/*}:$PATH\n" + text);
    return Launched(shell + " script");
  }
};

TEST_F(HelpTest, GivesTheVersion) {
  EXPECT_TRUE(RE2::FullMatch(Cham("--version").out, R"(cham \d+\.\d+\.\d+\n)"));
}

TEST_F(HelpTest, EveryVerbHasExamplesThatWork) {
  std::vector<std::string> verbs = Verbs();
  ASSERT_THAT(verbs, testing::IsSupersetOf({"run", "step", "list"}));
  verbs.emplace_back();
  for (const std::string& verb : verbs) {
    const std::vector<std::string> examples = Matches(Cham(verb + " --help").out, "  # .*\n  (.*)");
    EXPECT_THAT(examples, testing::Contains(HasSubstr("cham " + verb)));
    for (const std::string& example : examples) {
      const Reply reply = Script("sh", example);
      EXPECT_THAT(reply.status, testing::AnyOf(0, 1)) << example << "\n" << reply.err;
    }
  }
}

TEST_F(HelpTest, TheManualAndTheCompletionsHaveEveryFlag) {
  std::string manual = Cham("--manual").out;
  RE2::GlobalReplace(&manual, R"(\\-)", "-");
  const std::string zsh = Cham("--completion zsh").out;
  const std::string fish = Cham("--completion fish").out;
  for (const std::string& verb : Verbs()) {
    for (const std::string& flag : Matches(Cham(verb + " --help").out, R"(\n  --([\w-]+))")) {
      EXPECT_THAT(manual, HasSubstr("--" + flag + "\\fR"));
      EXPECT_THAT(zsh, testing::ContainsRegex("'--" + flag + "=?\\["));
      EXPECT_THAT(fish, HasSubstr(fmt::format("{}' -l {} ", verb, flag)));
    }
  }
}

TEST_F(HelpTest, BashCompletes) {
  const std::pair<std::string, std::string> cases[] = {
      {"e", "explore equiv"},
      {"--v", "--version"},
      {"--completion z", "zsh"},
      {"run su", "sum.cham"},
      {"run tc", "tccs"},
      {"run sum.cham --rep", "--replay"},
      {"run sum.cham --seed ''", ""},
      {"explore cell.ccs --reduce ''", "strong branching weak"},
      {"explore cell.ccs --reduce = w", "weak"},
  };
  for (const auto& [typed, offered] : cases) {
    EXPECT_EQ(Script("bash", "source <(cham --completion bash); COMP_WORDS=(cham " + typed +
                                 "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _cham; "
                                 "echo -n ${COMPREPLY[*]}")
                  .out,
              offered);
  }
}

}  // namespace
}  // namespace cham
