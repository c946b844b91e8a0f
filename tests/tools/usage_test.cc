#include <gmock/gmock.h>

#include <string>
#include <utility>

#include "tests/tools/command.h"

namespace cham {
namespace {

using testing::HasSubstr;
using UsageTest = CommandTest;

TEST_F(UsageTest, HelpIsAResult) {
  const Reply reply = Cham("run --help");
  EXPECT_EQ(reply.status, 0);
  EXPECT_THAT(reply.out, HasSubstr("--max-steps"));
}

TEST_F(UsageTest, MistakesExitWithTwoAndSayWhy) {
  folder().Write("bare.cham", "mol a");
  const std::pair<std::string, std::string> cases[] = {
      {"", "explore"},
      {"rnu sum.cham", "did you mean `run`?"},
      {"sum.cham", "begin with one of run, step"},
      {"--json run sum.cham", "`--json` is not a verb"},
      {"run", "FILE is required"},
      {"run sum.cham cell.ccs", "`cell.ccs` is a second"},
      {"run sum.cham --sed 1", "no flag `--sed`; did you mean `--seed`?"},
      {"run cell.ccs Cell", "goes after --process"},
      {"equiv cell.ccs Cell Main weak", "did you mean `--by weak`?"},
      {"equiv cell.ccs Cell", "Without Q, P is a second file"},
      {"explore cell.ccs --weak", "did you mean `--reduce weak`?"},
      {"--completion csh", "csh not in"},
      {"step - <cell.ccs", "name a file"},
      {"run sum.cham --seed -1", "--seed"},
      {"run sum.cham --max-steps 1e3", "a whole number from 0 up, but found `1e3`"},
      {"run sum.cham --timeout 2s", "seconds above 0, but found `2s`"},
      {"run sum.cham --quiet --trace", "excludes"},
      {"run sum.cham --process A", "for process files"},
      {"run missing.ccs", "missing.ccs: cannot be read"},
      {"run .", "Is a directory"},
      {"run tcss", "did you mean `tccs`?"},
      {"run bare.cham", "give one with --init"},
      {"run cell.ccs --cham cs", "did you mean `ccs`?"},
      {"run sum.cham >/dev/full", "cannot write the output"},
      {"explore cell.ccs --aut ''", "is empty"},
      {"explore cell.ccs --aut .", "it is a folder"},
      {"explore cell.ccs --aut cell.ccs", "it is the input"},
      {"explore cell.ccs --aut no/cell.aut", "No such file"},
      {"explore cell.ccs --aut - --json", "cannot share standard output"},
  };
  for (const auto& [arguments, message] : cases) {
    SCOPED_TRACE(arguments);
    const Reply reply = Cham(arguments);
    EXPECT_EQ(reply.status, 2);
    EXPECT_EQ(reply.out, "");
    EXPECT_THAT(reply.err, HasSubstr(message));
  }
}

TEST_F(UsageTest, AnErrorInARuleNamesIt) {
  const Reply reply = Cham("run count.cham --json --init 'n(9223372036854775807)'");
  EXPECT_EQ(reply.status, 2);
  EXPECT_EQ(reply.out, "");
  EXPECT_THAT(reply.err, testing::StartsWith("count.cham:2:7: in rule `up`"));
}

TEST_F(UsageTest, ReadsStandardInput) {
  EXPECT_EQ(Cham("run - --json <sum.cham").Json()["reactions"], 2);
  EXPECT_EQ(Cham("explore - --json <cell.ccs").Json()["states"], 4);
  EXPECT_THAT(Cham("run -").err, testing::StartsWith("<stdin>:1:1: "));
}

TEST_F(UsageTest, NotesStayOffStandardOutput) {
  folder().Write("a.cwb", "agent A = a.0;\nsize A;\n");
  const Reply reply = Cham("explore a.cwb --json");
  EXPECT_EQ(reply.Json()["states"], 2);
  EXPECT_THAT(reply.err, HasSubstr("skipped 1 Workbench command"));
}

}  // namespace
}  // namespace cham
