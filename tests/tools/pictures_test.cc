// The data of the pages, and the LaTeX. tests/pages has what needs a browser.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <map>
#include <ranges>
#include <set>

#include "tests/tools/command.h"

namespace cham {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr char kPictureExamples[] = CHAM_SOURCE_DIR "/chams/examples/";

class PicturesCommand : public CommandTest {
 protected:
  Reply Draw(const std::string& arguments) {
    Reply reply = Cham(arguments + " --html page.html");
    EXPECT_NE(reply.status, 2) << reply.err;
    const std::string page = folder().Read("page.html");
    const size_t begin = page.find('{', page.find("application/json"));
    data_ = nlohmann::json::parse(page.substr(begin, page.find("</script>") - begin));
    return reply;
  }

  // The pieces of a figure's solution or tree, by their marks, each membrane as `#`.
  struct Marked {
    std::multiset<std::string> kept, taken, made, dropped, moved;
  };
  Marked PiecesOf(const nlohmann::json& drawing) const {
    Marked marked;
    Gather(drawing, 1, marked);
    marked.kept.erase("#");
    return marked;
  }

  const nlohmann::json& FrameOfRule(const std::string& name) const {
    return *std::ranges::find_if(data_["frames"], [&](const nlohmann::json& frame) {
      return frame.contains("rule") && data_["rules"][frame["rule"].get<size_t>()]["name"] == name;
    });
  }

  std::set<int> DrawnDeadlocks() const {
    std::set<int> deadlocks;
    for (const nlohmann::json& state : data_["states"]) {
      if (state["moves"] == 0 && !state.contains("unfinished"))
        deadlocks.insert(state["id"].get<int>());
    }
    return deadlocks;
  }

  nlohmann::json& data() { return data_; }

 private:
  void Gather(size_t index, size_t copies, Marked& marked) const {
    const auto drawing = data_["drawings"][index].get<std::vector<size_t>>();
    const auto parts = data_["texts"][drawing[0]].get<std::vector<std::string>>();
    std::string text;
    for (size_t i = 0; i < parts.size(); ++i) text += i % 2 == 0 ? parts[i] : "#";
    const std::array sets = {&marked.kept, &marked.taken, &marked.made, &marked.dropped,
                             &marked.moved};
    copies *= drawing[2];
    for (size_t i = 0; i < copies; ++i) sets.at(drawing[1])->insert(text);
    for (size_t at = 4; at < drawing.size(); at += 3 + drawing[at + 2]) {
      for (size_t i = 0; i < drawing[at + 2]; ++i) Gather(drawing[at + 3 + i], copies, marked);
    }
  }

  nlohmann::json data_;
};

TEST_F(PicturesCommand, APageChangesNothingElse) {
  const std::string examples = kPictureExamples;
  for (const std::string& arguments :
       {"run " + examples + "spooler.tccs --seed 3 --max-steps 40",
        "run " + examples + "enzyme.cham --max-steps 20",
        "run " + examples + "pore.cham --seed 1 --max-steps 40 --trace",
        "run " + examples + "counter.sccs --max-steps 20 --json",
        "explore " + examples + "peterson.ccs --reduce weak",
        std::string("verify ccs-minus --json")}) {
    const Reply plain = Cham(arguments);
    const Reply drawn = Draw(arguments);
    EXPECT_EQ(drawn.out, plain.out) << arguments;
    EXPECT_EQ(drawn.status, plain.status) << arguments;
  }
}

TEST_F(PicturesCommand, WhatAStepLeavesAloneIsOnBothItsSides) {
  for (const char* file : {"spooler.tccs", "pore.cham", "firewall.cham", "handover.cham"}) {
    const nlohmann::json report =
        Draw(fmt::format("run {}{} --seed 2 --max-steps 12 --json", kPictureExamples, file)).Json();
    ASSERT_EQ(data()["frames"].size(),
              1 + report["reactions"].get<size_t>() + report["structural"].get<size_t>());
    for (const nlohmann::json& frame : data()["frames"]) {
      if (!frame.contains("before")) continue;
      const Marked before = PiecesOf(frame["before"]["solution"]);
      const Marked after = PiecesOf(frame["after"]["solution"]);
      EXPECT_EQ(before.kept, after.kept) << file << frame;
      EXPECT_EQ(before.moved, after.moved) << file << frame;
      EXPECT_EQ(before.dropped.size(), after.dropped.size()) << file << frame;
      EXPECT_THAT(before.made, IsEmpty());
      EXPECT_THAT(after.taken, IsEmpty());
    }
  }
}

TEST_F(PicturesCommand, TagsAndBoundNamesStayFromStepToStep) {
  // Both kinds are numbered anew in each printed configuration of this run.
  Draw(R"(run tccs --init "(a.0 | 'a.0) \\ {a} | (a.b.0 | tau.'a.0) \\ {a} | c.0 | c.0" --seed 4)");
  for (const nlohmann::json& frame : data()["frames"]) {
    if (!frame.contains("before")) continue;
    const std::string rule = data()["rules"][frame["rule"].get<size_t>()]["name"];
    const std::map<std::string, size_t> taken = {{"P", 1},  {"R", 2},  {"τ", 1},
                                                 {"0c", 1}, {"νc", 1}, {"visible", 1}};
    if (!taken.contains(rule)) continue;
    EXPECT_EQ(PiecesOf(frame["before"]["solution"]).taken.size(), taken.at(rule)) << rule;
  }
}

TEST_F(PicturesCommand, TheTreeShowsWhatIsDroppedAndWhatCollapses) {
  const auto leaf = testing::StartsWith("t");
  Draw("run tccs --init 'P(C(t1, P(t2, t3))) |- {(a.0)^t1, 0^t2, (x.0 \\ {x})^t3}' --max-steps 0");
  EXPECT_THAT(PiecesOf(FrameOfRule("0c")["before"]["tree"]).taken, ElementsAre(leaf));
  const nlohmann::json& collapse = FrameOfRule("aL");
  EXPECT_THAT(PiecesOf(collapse["before"]["tree"]).taken, ElementsAre("P"));
  EXPECT_THAT(PiecesOf(collapse["after"]["tree"]).made, IsEmpty());

  folder().Write("choice.cham",
                 "mol go(Tag), wait(Tag) react go: go(A) -> wait(A) if active(A) with commit(A) "
                 "init P(C(t1, P(t2, t3))) |- {go(t1), wait(t2), wait(t3)}");
  Draw("run choice.cham");
  EXPECT_THAT(PiecesOf(FrameOfRule("go")["before"]["tree"]).dropped, ElementsAre("P", leaf, leaf));
}

TEST_F(PicturesCommand, AMovedMembraneKeepsItsContents) {
  Draw("run ambients --init 'n[in m.0 | open k.0] | m[open k.0]'");
  const Marked before = PiecesOf(FrameOfRule("in")["before"]["solution"]);
  EXPECT_THAT(before.taken, ElementsAre("in m.0"));
  EXPECT_THAT(before.moved, ElementsAre("n[#]"));
  EXPECT_THAT(before.kept, ElementsAre("m[#]", "open k.0", "open k.0"));
}

TEST_F(PicturesCommand, AChangeIsDrawnAmongAnyNumberOfMolecules) {
  folder().Write("crowd.cham",
                 "mol n(Int), a, b, z react r: z, a -> b init z, a × 5000, " +
                     fmt::format("n({})", fmt::join(std::views::iota(0, 2000), "), n(")));
  Draw("run crowd.cham --quiet");
  const Marked before = PiecesOf(FrameOfRule("r")["before"]["solution"]);
  EXPECT_THAT(before.taken, ElementsAre("a", "z"));
  EXPECT_LT(std::set(before.kept.begin(), before.kept.end()).size(), 200);
}

TEST_F(PicturesCommand, ALargeMembraneLeavesRoomForItsNeighbours) {
  folder().Write("cells.cham", fmt::format("mol n(Int), a, box(Int, Solution) "
                                           "init box(1, {{n({})}}), box(2, {{a}})",
                                           fmt::join(std::views::iota(0, 500), "), n(")));
  Draw("run cells.cham");
  EXPECT_THAT(PiecesOf(data()["frames"][0]["after"]["solution"]).kept,
              testing::IsSupersetOf({"a", "n(0)"}));
}

TEST_F(PicturesCommand, ADeepSolutionIsCutOff) {
  folder().Write("deep.cham",
                 "mol box(Solution), n(Int) heat in: n(I) -> box({n(I - 1)}) if I > 0 init n(60)");
  Draw("run deep.cham");
  EXPECT_EQ(PiecesOf(data()["frames"].back()["after"]["solution"]).kept.count("box(#)"), 16);
}

TEST_F(PicturesCommand, AnIncompleteSearchHasOnlyTrueDeadlocks) {
  folder().Write("fan.ccs", "Main = a.0 + b.c.(x.0) \\ {x} + d.e.f.(y.z.0) \\ {y} + g.h.Main;");
  Draw("explore fan.ccs");
  const std::set<int> all = DrawnDeadlocks();
  for (int states = 1; states < 9; ++states) {
    const Reply reply = Draw(fmt::format("explore fan.ccs --json --max-states {}", states));
    EXPECT_EQ(reply.Json()["deadlocks"] == 0, DrawnDeadlocks().empty()) << states;
    EXPECT_TRUE(std::ranges::includes(all, DrawnDeadlocks())) << states;
  }
}

TEST_F(PicturesCommand, AQuotientHasItsOwnTraceAndNoConfigurations) {
  Draw("explore cell.ccs --init 'tau.tau.a.0' --reduce weak");
  EXPECT_EQ(data()["states"].dump(),
            R"([{"depth":0,"id":0,"moves":1},{"depth":1,"id":1,"moves":0}])");
  EXPECT_EQ(data()["transitions"].dump(), R"([{"label":"a","source":0,"target":1,"traced":true}])");
}

TEST_F(PicturesCommand, RulesAreShownAsWritten) {
  folder().Write("rules.cham",
                 "mol a, b heat h: a,  # why\n a -> b unless b react r: M -> {} init a");
  Draw("verify rules.cham");
  EXPECT_EQ(data()["rules"].dump(), R"([{"kind":"heat","name":"h","text":"a, a -> b unless b"},)"
                                    R"({"kind":"react","name":"r","text":"M -> {}"}])");
}

TEST_F(PicturesCommand, LatexHasRulesAndDiagrams) {
  const Reply reply = Cham("verify printed/tccs-inactive --latex -");
  EXPECT_EQ(reply.status, 1);
  EXPECT_THAT(reply.out, testing::StartsWith("% "));
  EXPECT_THAT(reply.out, testing::EndsWith("\\end{document}\n"));
  EXPECT_THAT(reply.out,
              HasSubstr(R"({clean \chamname{gc}}{$\chamvar{P}^{\chamvar{A}}\chamspace {\to})"));
  EXPECT_LT(reply.out.find("A counterexample (coherence)"), reply.out.find("against"));
}

TEST_F(PicturesCommand, NamesStayTextInLatex) {
  folder().Write("50%_$.trs", "(VAR x)(RULES \\input{ж}&#~^a(x) -> x)");
  const std::string tex = Cham("verify '50%_$.trs' --latex -").out;
  EXPECT_THAT(tex, HasSubstr(R"(50${\%}$${\_}$${\texttt{\char36}}$.trs)"));
  EXPECT_THAT(tex, HasSubstr(R"({\backslash}\chamword{input}{\{}\texttt{<U+0436>}{\}}{\&}{\#})"
                             R"({\texttt{\char126}}{\texttt{\char94}}\chamword{a})"));
  EXPECT_THAT(tex, Not(HasSubstr("\\input")));
}

TEST_F(PicturesCommand, OutputsDoNotCollide) {
  for (const char* arguments :
       {"verify sum.cham --html x --latex x", "verify sum.cham --latex - --json",
        "verify sum.cham --latex - --competition", "run sum.cham --html - --trace",
        "run sum.cham --html sum.cham", "explore sum.cham --html - --dot -",
        "run count.cham --html missing/page.html"}) {
    const Reply reply = Cham(arguments);
    EXPECT_EQ(reply.status, 2) << arguments;
    EXPECT_EQ(reply.out, "") << arguments;
  }
  for (const char* verb : {"verify", "run", "explore"}) {
    const std::string page = Cham(fmt::format("{} sum.cham --html -", verb)).out;
    EXPECT_THAT(page, testing::StartsWith("<!doctype html>"));
    EXPECT_THAT(page, testing::EndsWith("</html>\n"));
  }
}

}  // namespace
}  // namespace cham
