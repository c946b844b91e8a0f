#include <gmock/gmock.h>

#include <string>
#include <utility>

#include "tests/tools/command.h"

namespace cham {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

class StepTest : public CommandTest {
 protected:
  Reply Step(const std::string& arguments, const std::string& commands) const {
    folder().Write("commands", commands);
    return Cham("step " + arguments + " <commands");
  }

  std::vector<std::string> TraceAfter(const std::string& commands) const {
    return Step("cell.ccs --json", commands).Json()["trace"];
  }
};

TEST_F(StepTest, PicksByNumberLabelOrRule) {
  EXPECT_THAT(TraceAfter("1\nR\npick 'get\nput\n"), ElementsAre("put", "tau", "'get", "put"));
}

TEST_F(StepTest, UndoTakesBackACommandAndBackAReaction) {
  EXPECT_THAT(TraceAfter("put\nuntil 'get\nundo\n"), ElementsAre("put"));
  EXPECT_THAT(TraceAfter("put\nuntil 'get\nback\n"), ElementsAre("put", "tau"));
  EXPECT_THAT(TraceAfter("put\ntau\nundo 9\nundo\nback\nput\n"), ElementsAre("put"));
  EXPECT_THAT(TraceAfter("run 5\nrestart\nquit\nput\n"), ElementsAre());
}

TEST_F(StepTest, HeatsAsFarAsAsked) {
  const std::pair<std::string, std::string> cases[] = {
      {"", "{upto(3)}"},
      {"heat", "{upto(2), num(3)}"},
      {"heat 2\nundo\nspawn", "{upto(2), num(3)}"},
      {"heat all", "{num(1), num(2), num(3)}"},
      {"auto on", "{num(1), num(2), num(3)}"},
      {"until d.*", "{num(1), num(2), num(3)}"},
  };
  for (const auto& [commands, configuration] : cases)
    EXPECT_EQ(Step("sum.cham --no-auto-heat --json", commands).Json()["configuration"],
              configuration);
}

TEST_F(StepTest, RunRepeatsWhatWasSaved) {
  const auto stepped = Step("cell.ccs --json --seed 3", "run 6\ncool all\nsave 'a walk'\n").Json();
  const auto ran = Cham("run cell.ccs --replay 'a walk' --json --trace --cool").Json();
  for (const char* key :
       {"reactions", "structural", "solution", "tree", "trace", "steps", "cooled"})
    EXPECT_EQ(ran.at(key), stepped.at(key)) << key;
  EXPECT_EQ(ran["reason"], "the trace ends here");
  EXPECT_EQ(Step("cell.ccs --json --replay 'a walk'", "").Json(), stepped);
  EXPECT_EQ(Step("cell.ccs --json", "put\nload a walk\n").Json(), stepped);

  const Reply misfit = Cham("run cell.ccs --process Cell --replay 'a walk'");
  EXPECT_EQ(misfit.status, 2);
  EXPECT_THAT(misfit.err, StartsWith("a walk:2:7: "));
}

TEST_F(StepTest, AScriptEndsAtItsFirstMistake) {
  const std::pair<std::string, std::string> cases[] = {
      {"# A comment.\n\n  udno", "<stdin>:3:3: this is no command"},
      {"put\n99", "<stdin>:2:1: there is no move 99"},
      {"put\ntau\nact", "<stdin>:3:1: moves 1, 2 are all called that"},
      {"heat -1", "<stdin>:1:6: expected a whole number"},
      {"until (", "<stdin>:1:7: this is no regular expression"},
      {"quit now", "<stdin>:1:6: `quit` takes nothing"},
      {"save cell.ccs", "<stdin>:1:6: cell.ccs"},
      {"load missing", "missing: cannot be read"},
  };
  for (const auto& [commands, message] : cases) {
    const Reply reply = Step("cell.ccs --json", commands + "\nsave late\n");
    EXPECT_EQ(reply.status, 2);
    EXPECT_EQ(reply.out + folder().Read("late"), "");
    EXPECT_THAT(reply.err, StartsWith(message));
  }
}

TEST_F(StepTest, AnUnmatchedPatternIsUndecided) {
  const Reply reply = Step("count.cham --max-steps 7 --json", "until down");
  EXPECT_EQ(reply.status, 3);
  EXPECT_EQ(reply.Json()["stop"], "max-steps");
  EXPECT_EQ(reply.Json()["configuration"], "{n(7)}");
  EXPECT_EQ(Step("sum.cham --json", "until down").Json()["stop"], "inert");
}

TEST_F(StepTest, CtrlCEndsAScript) {
  folder().Write("commands", "run 999999999\nsave late\n");
  const Reply reply = Interrupted("step count.cham <commands");
  EXPECT_EQ(reply.status, 3);
  EXPECT_THAT(reply.out, HasSubstr("stopped: interrupted"));
  EXPECT_EQ(folder().Read("late"), "");
}

TEST_F(StepTest, ReadsScriptsAsPeopleSaveThem) {
  using std::string_literals::operator""s;
  for (const std::string& commands : {"\xEF\xBB\xBF"
                                      "1\r\n1\r\n\u2019get"s,
                                      "1\r1\r\x92get\r"s,
                                      "\xFF\xFE"
                                      "1\0\n\0"
                                      "1\0\n\0'\0g\0e\0t\0"s}) {
    EXPECT_THAT(TraceAfter(commands), ElementsAre("put", "tau", "'get"));
  }
}

// `script` gives the command a terminal.
TEST_F(StepTest, AtATerminalAMistakeEndsNothingAndOnlyThereIsColour) {
  const auto typed = [&](const std::string& environment) {
    return Launched(
        environment +
        R"( sh -c 'printf "nonsense\nput\nquit\n" |)"
        R"( script -qec "\"$0\" step cell.ccs 2>&1 | cat; \"$0\" holds cell.ccs tt" /dev/null')");
  };
  const Reply coloured = typed("env -u NO_COLOR TERM=xterm");
  EXPECT_THAT(coloured.out, HasSubstr("step> this is no command"));
  EXPECT_THAT(coloured.out, HasSubstr("react act put"));
  EXPECT_THAT(coloured.out, HasSubstr("\x1b[1;32mproved\x1b[0m"));
  for (const char* environment : {"env NO_COLOR=1 TERM=xterm", "env -u NO_COLOR TERM=dumb"}) {
    const Reply plain = typed(environment);
    EXPECT_THAT(plain.out, HasSubstr("proved: "));
    EXPECT_THAT(plain.out, testing::Not(HasSubstr("\x1b")));
  }
}

}  // namespace
}  // namespace cham
