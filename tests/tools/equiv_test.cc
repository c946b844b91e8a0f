// `equiv`, `holds` and `explore --reduce`.

#include <gmock/gmock.h>

#include <string>

#include "tests/tools/command.h"

namespace cham {
namespace {

using testing::HasSubstr;
using EquivVerbTest = CommandTest;
using HoldsVerbTest = CommandTest;
using ReduceFlagTest = CommandTest;

TEST_F(EquivVerbTest, TellsTheEquivalencesApart) {
  // The statuses by strong, branching, weak, trace, strong-trace and barbed.
  const std::pair<std::string, std::string> cases[] = {
      {"'a.0 | b.0' 'a.b.0 + b.a.0'", "000000"},
      {"a.tau.b.0 a.b.0", "100010"},
      {"'a.(tau.b.0 + c.0)' 'a.(tau.b.0 + c.0) + a.b.0'", "110010"},
      {"'a.(b.0 + c.0)' 'a.b.0 + a.c.0'", "111000"},
      {"'tau.a.0 + b.0' 'a.0 + b.0'", "111011"},
      {"a.b.0 a.c.0", "111110"}};
  for (const auto& [processes, expected] : cases) {
    std::string statuses;
    for (const char* by : {"strong", "branching", "weak", "trace", "strong-trace", "barbed"}) {
      statuses += std::to_string(Cham("equiv ccs " + processes + " --by " + by).status);
    }
    EXPECT_EQ(statuses, expected) << processes;
  }
}

TEST_F(EquivVerbTest, PrintsAFormulaThatHoldsTakes) {
  folder().Write("two.ccs", "P = a.(b.0 + c.0); Q = a.b.0 + a.c.0;");
  const Reply reply = Cham("equiv two.ccs P Q --json");
  EXPECT_EQ(reply.Json()["verdict"], "refuted");
  folder().Write("formula", reply.Json()["formula"]);
  EXPECT_EQ(Cham("holds two.ccs @formula --process P").status, 0);
  EXPECT_EQ(Cham("holds two.ccs @formula --process Q").status, 1);
}

TEST_F(EquivVerbTest, PrintsAShortestTrace) {
  EXPECT_EQ(Cham("equiv ccs a.b.0 'a.tau.c.d.0 + a.b.0' --by trace").out,
            "refuted: `a.b.0` and `a.tau.c.d.0 + a.b.0` are not trace equivalent\n"
            "only the second has the trace: a c\n");
}

TEST_F(EquivVerbTest, ComparesAFileWithItsQuotient) {
  ASSERT_EQ(Cham("explore cell.ccs --reduce weak --aut small.aut").status, 0);
  EXPECT_EQ(Cham("equiv cell.ccs - --by weak < small.aut").status, 0);
  EXPECT_EQ(Cham("equiv small.aut cell.ccs").status, 1);
}

TEST_F(EquivVerbTest, GivesNoVerdictOnAnIncompleteSystem) {
  for (const std::string command : {"equiv count.cham count.cham", "holds count.cham '<->tt'"}) {
    const Reply reply = Cham(command + " --max-states 10 --json");
    EXPECT_EQ(reply.status, 3);
    EXPECT_EQ(reply.Json()["verdict"], "unknown");
    EXPECT_EQ(reply.Json()["stop"], "max-states");
  }
}

TEST_F(EquivVerbTest, RefutesByNormalFormsOnlyInAConfluentCham) {
  folder().Write("good.cham", "mol a, b, c\nheat ab: a -> b, b\n");
  folder().Write("fork.cham", "mol a, b, c\nheat ab: a -> b\nheat ac: a -> c\n");
  EXPECT_EQ(Cham("equiv good.cham 'a, c' 'b, c, b' --by structural").status, 0);
  EXPECT_EQ(Cham("equiv good.cham a b --by structural").status, 1);
  const Reply reply = Cham("equiv fork.cham b c --by structural");
  EXPECT_EQ(reply.status, 3);
  EXPECT_THAT(reply.out, HasSubstr("has not been shown confluent"));
}

TEST_F(EquivVerbTest, RefusesWhatItCannotCompare) {
  folder().Write("one.aut", "des (0, 0, 1)");
  const std::pair<const char*, const char*> cases[] = {
      {"equiv one.aut P Q", "has no processes"},
      {"equiv cell.ccs cell.ccs --by structural", "terms of one file"},
      {"equiv cell.ccs 0 Nobody", "Q:1:1: `Nobody` is not defined"},
      {"equiv cell.ccs 0 0 --init 0", "excludes"},
      {"run one.aut", "a transition system has no rules"}};
  for (const auto& [command, error] : cases) {
    const Reply reply = Cham(command);
    EXPECT_EQ(reply.status, 2) << command;
    EXPECT_THAT(reply.err, HasSubstr(error));
  }
}

TEST_F(HoldsVerbTest, StatesDeadlockFreedomAndMutualExclusion) {
  const std::string examples = "holds " CHAM_SOURCE_DIR "/chams/examples/";
  const std::string live = " 'X max= <->tt and [-]X'";
  const std::string exclusive = " 'X max= ([exit0]ff or [exit1]ff) and [-]X'";
  EXPECT_EQ(Cham(examples + "peterson.ccs" + live).status, 0);
  EXPECT_EQ(Cham(examples + "vending.tccs" + live).status, 1);
  EXPECT_EQ(Cham(examples + "peterson.ccs" + exclusive).status, 0);
  EXPECT_EQ(Cham(examples + "peterson.ccs --init 'Critical0 | Critical1'" + exclusive).status, 1);
}

TEST_F(HoldsVerbTest, NotesAnActionThatNeverOccurs) {
  EXPECT_THAT(Cham("holds ccs --init enter.0 '[entre]ff'").err,
              HasSubstr("no transition has the label `entre`"));
  EXPECT_THAT(Cham("holds ambients --init 'n[]' '<n>tt'").err, HasSubstr("only with --barbs"));
}

TEST_F(HoldsVerbTest, GivesAShortestTraceToTheFailure) {
  const std::pair<std::string, std::vector<std::string>> cases[] = {
      {"X max= <->tt and [-]X", {"e", "d"}},
      {"X max= [c]ff and [a,b,tau]X", {"a", "tau", "b", "tau", "c"}},
      {"[[a]][[b]][c]ff", {"a", "tau", "b", "tau", "c"}},
      {"[[a]]<tau>tt", {"a", "tau"}},
      {"[[tau]][e]<e>tt", {"e"}},
      // No one step shows these.
      {"[a]ff or [e]ff", {}},
      {"X min= <z>tt or <->X", {}},
  };
  for (const auto& [formula, trace] : cases) {
    const Reply reply = Cham("holds ccs --init 'a.tau.b.tau.c.0 + e.d.0' --json '" + formula + "'");
    EXPECT_EQ(reply.Json()["trace"], nlohmann::json(trace)) << formula;
  }
}

TEST_F(ReduceFlagTest, CountsAndWritesTheQuotient) {
  folder().Write("in.aut", "des (0, 3, 4)\n(0, a, 1)\n(1, i, 2)\n(2, b, 3)\n");
  EXPECT_EQ(Cham("explore in.aut --reduce branching --aut out.aut --dot out.dot --json").Json(),
            R"({"complete": true, "states": 3, "transitions": 2, "deadlocks": 1,
                "unreduced": {"states": 4, "transitions": 3},
                "deadlock": {"trace": ["a", "tau", "b"]}})"_json);
  EXPECT_EQ(folder().Read("out.aut"), "des (0, 2, 3)\n(0, \"a\", 1)\n(1, \"b\", 2)\n");
  EXPECT_THAT(folder().Read("out.dot"), HasSubstr("1 -> 2 [label=\"b\"];"));
}

}  // namespace
}  // namespace cham
