// cham run and cham bench

#include <gmock/gmock.h>

#include <string>

#include "tests/tools/command.h"

namespace cham {
namespace {

using testing::HasSubstr;
using RunVerbTest = CommandTest;
using BenchVerbTest = CommandTest;

TEST_F(RunVerbTest, ReportsTheLastSolution) {
  const Reply reply = Cham("run sum.cham --json");
  EXPECT_EQ(reply.status, 0);
  EXPECT_EQ(reply.Json(), R"json({"stop": "inert", "reactions": 2, "structural": 4,
                                  "solution": [{"molecule": "num(6)", "count": 1}]})json"_json);
  EXPECT_EQ(Cham("run sum.cham").out, "inert after 2 reactions and 4 structural steps\n{num(6)}\n");
}

TEST_F(RunVerbTest, TheLimitOnStepsIsNoFailure) {
  const Reply reply = Cham("run cell.ccs --max-steps 2 --json");
  EXPECT_EQ(reply.status, 0);
  EXPECT_EQ(reply.Json()["stop"], "max-steps");
  EXPECT_EQ(reply.Json()["trace"], R"(["put", "tau"])"_json);
  EXPECT_EQ(Cham("run sum.cham --max-steps 2 --json").Json()["stop"], "inert");
}

TEST_F(RunVerbTest, QuietPrintsOnlyTheCountsAndTheThroughput) {
  EXPECT_THAT(Cham("run sum.cham --quiet").out,
              testing::MatchesRegex("inert after [^\n]*\n[^\n]* rewrites per second\n"));
}

TEST_F(RunVerbTest, TheSeedFixesTheRun) {
  const std::string command = "run cell.ccs --max-steps 40 --seed ";
  EXPECT_EQ(Cham(command + "1").out, Cham(command + "1").out);
  EXPECT_NE(Cham(command + "1").out, Cham(command + "2").out);
}

TEST_F(RunVerbTest, TraceShowsEachRuleAndConfiguration) {
  EXPECT_EQ(Cham("run tccs --init 'a.0' --trace").out,
            "start                P(t1) ⊢ {(a.0)^t1}\n"
            "react visible a      P(t1) ⊢ {0^t1}\n"
            "clean 0c             P() ⊢ {}\n"
            "trace: a\n"
            "inert after 1 reaction and 1 structural step\n"
            "P() ⊢ {}\n");
  EXPECT_EQ(Cham("run tccs --init 'a.0' --trace --json").Json()["steps"][0],
            R"json({"kind": "react", "rule": "visible", "label": "a",
                    "configuration": "P(t1) ⊢ {0^t1}"})json"_json);
}

TEST_F(RunVerbTest, TraceLeavesTheRunAsItIs) {
  const std::string run =
      "run " CHAM_SOURCE_DIR "/chams/examples/enzyme.cham --max-steps 20 --json";
  nlohmann::json traced = Cham(run + " --trace").Json();
  traced.erase("steps");
  EXPECT_EQ(traced, Cham(run).Json());
}

TEST_F(RunVerbTest, ALongListOfActionsIsCut) {
  folder().Write("tick.cham", "mol n(Int) react r: n(X) -> n(X - 1) if X > 0 label X init n(250)");
  EXPECT_THAT(Cham("run tick.cham").out, HasSubstr(" 52 51 … and 50 more\n"));
  EXPECT_EQ(Cham("run tick.cham --json").Json()["trace"].size(), 250);
}

TEST_F(RunVerbTest, CoolPrintsAProcessThatReadsBack) {
  folder().Write("cooled", Cham("run cell.ccs --max-steps 1 --cool --json").Json()["cooled"]);
  const Reply reply = Cham("run cell.ccs --max-steps 1 --json --init \"$(cat cooled)\"");
  EXPECT_EQ(reply.Json()["trace"], R"(["tau"])"_json);
}

TEST_F(RunVerbTest, ASolutionOfManyLinesReadsBack) {
  folder().Write("heap.cham", "mol a, b(Int) init b(2), a × 1500, b(1)");
  const std::string printed = Cham("run heap.cham").out;
  EXPECT_THAT(printed, testing::EndsWith("\n{\n  a × 1500,\n  b(1),\n  b(2)\n}\n"));
  folder().Write("solution", printed.substr(printed.find('\n')));
  EXPECT_EQ(Cham("run heap.cham --init \"$(cat solution)\"").out, printed);
}

TEST_F(BenchVerbTest, CountsByKindAndByRule) {
  const Reply reply = Cham("bench sum.cham --json");
  EXPECT_EQ(reply.status, 0);
  const nlohmann::json report = reply.Json();
  std::string counts;
  for (const char* group : {"kind", "rule"}) {
    for (const nlohmann::json& entry : report.at(std::string(group) + "s")) {
      counts += entry.at(group).get<std::string>() + "=" + entry.at("rewrites").dump() + " ";
    }
  }
  EXPECT_EQ(counts, "heat=3 clean=1 react=2 spawn=3 done=1 add=2 ");
  EXPECT_GT(report.at("rewrites_per_second"), 0);
  EXPECT_GT(report.at("peak_memory_bytes"), 0);
  EXPECT_THAT(Cham("bench sum.cham").out, testing::ContainsRegex("\n  spawn +3 .*peak memory"));
}

}  // namespace
}  // namespace cham
