// Factored solutions against listed ones.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_join.h"
#include "runtime/explore/explore.h"
#include "runtime/machine/run.h"
#include "runtime/syntax/printer.h"
#include "tests/support/load.h"
#include "tests/support/random_setting.h"
#include "tests/support/seeds.h"

namespace cham {
namespace {

class RandomSccs {
 public:
  explicit RandomSccs(uint64_t seed) : luck_(seed) {}

  // The reaction may have a guard of its own.
  std::string Text() {
    std::string text = "import sccs\n";
    if (luck_.Percent(50)) {
      text += fmt::format(
          "react R: offers({{S^A, ..._}}) -> S^• if {} at top label A\n",
          luck_.Word({"A == 1", "A != 1", "!(A != 1)", "A == 1 || A * A == 1", "1 == 2"}));
    } else if (luck_.Percent(50)) {
      wanted_ = ", want(" + Action() + ")";
      text += "mol want(Action)  react R: want(A), offers({S^A, ..._}) -> S^•, want(A) label A\n";
    }
    if (luck_.Percent(30)) text += "mol stuck  react dead: offers({}) -> stuck at top\n";
    for (const char* name : {"X", "Y"}) text += fmt::format("def {} = {}\n", name, Sum());
    return text + "init {" + Process(3) + "}^•" + wanted_;
  }

 private:
  std::string Action() {
    return luck_.Word({"1", "1", "1", "a", "'a", "b", "'b", "c", "'c", "a b", "'a 'a", "'a 'b c"});
  }

  std::string Sum() {
    std::vector<std::string> alternatives(2 + luck_.Below(2));
    for (std::string& each : alternatives) each = InOrder({"<", Action(), ">.", Continuation()});
    return "(" + absl::StrJoin(alternatives, " + ") + ")";
  }

  std::string Continuation() { return luck_.Word({"X()", "X()", "Y()", "<1>.X()"}); }

  std::string Blocked() {
    if (luck_.Percent(30)) return InOrder({"both(", Blocked(), ", ", Blocked(), ")"});
    if (luck_.Percent(25)) return "exactly(" + Action() + ")";
    return "any(" + luck_.Word({"a", "b", "c"}) + ")";
  }

  std::string Process(int depth) {
    if (depth == 0 || leaves_ >= 6 || luck_.Percent(15)) {
      ++leaves_;
      return luck_.Percent(3) ? "0" : luck_.Percent(30) ? Continuation() : Sum();
    }
    std::vector<std::string> parts(2 + luck_.Below(2));
    for (std::string& part : parts) part = Process(depth - 1);
    const std::string whole = "(" + absl::StrJoin(parts, luck_.Percent(20) ? " + " : " | ") + ")";
    return luck_.Percent(60) ? InOrder({"(", whole, " \\ ", Blocked(), ")"}) : whole;
  }

  Luck luck_;
  std::string wanted_;
  int leaves_ = 0;
};

// A label, and the configuration before it is heated.
using Moves = std::set<std::pair<Value, TermId>>;

Moves MovesOf(Machine& machine, TermId configuration) {
  std::vector<EnabledStep> steps;
  machine.ListSteps(configuration, kReaction, steps);
  Moves moves;
  for (const EnabledStep& step : steps) {
    EXPECT_TRUE(machine.Apply(step));
    moves.emplace(machine.last_step().label, machine.Snapshot());
  }
  return moves;
}

TEST(Factoring, GivesTheNormalFormsAndMovesOfListedSolutions) {
  size_t moves = 0;
  size_t deadlocks = 0;
  for (uint64_t seed = 0; seed < Seeds(150); ++seed) {
    const std::string text = RandomSccs(seed).Text();
    SCOPED_TRACE(text);
    Input input = MustLoad(text);
    Program& program = input.program;
    const Plans listing(program.cham);
    const Plans factoring(program.cham, kMostListingWork);
    ASSERT_FALSE(factoring.filters.empty());
    Watchdog watchdog;
    Machine plain(listing, program, watchdog);
    Machine factored(factoring, program, watchdog);
    if (seed % 2 == 0) factored.Seed(seed);
    TermId at = program.initial.value();
    for (int step = 0; step < 3; ++step) {
      plain.Load(at);
      factored.Load(at);
      ASSERT_TRUE(plain.Heat() && factored.Heat());
      const TermId normal = plain.Snapshot();
      ASSERT_EQ(factored.Snapshot(), normal);
      if (plain.molecules() > 1'500) break;
      const Moves expected = MovesOf(plain, normal);
      ASSERT_EQ(factored.Step(kReaction), !expected.empty());
      moves += expected.size();
      deadlocks += expected.empty() ? 1 : 0;
      if (expected.empty()) break;
      at = factored.Snapshot();
      ASSERT_TRUE(expected.contains({factored.last_step().label, at}));
      ASSERT_EQ(MovesOf(factored, normal), expected);
    }
  }
  EXPECT_GT(moves, 500);
  EXPECT_GT(deadlocks, 5);
}

// `definition` has {0} for the cell's number.
std::string Cells(int count, const std::string& definition) {
  std::string text;
  std::vector<std::string> names;
  for (int i = 0; i < count; ++i) {
    text += fmt::format(fmt::runtime(definition), i);
    names.push_back(fmt::format("C{}", i));
  }
  return text + "Cells = " + absl::StrJoin(names, " | ") + ";\n";
}

TEST(Factoring, ARunNeverListsTheMoves) {
  Input input = MustLoad(Cells(200, "C{0} = 1.C{0} + up{0}.C{0};") + "Main = Cells;", "p.sccs");
  const RunOptions options = {.max_steps = 5};
  const RunOutcome outcome = cham::Run(input.program, options).value();
  EXPECT_EQ(outcome.reactions, 5);
  EXPECT_EQ(PrintConfiguration(input.program, outcome.configuration.value()), "{offers({…})}");
  EXPECT_TRUE(ProcessOf(input.program, Cool(input.program, options, outcome).value()));
}

TEST(Factoring, ADeadEndIsFoundOnce) {
  const std::string stuck = "Main = (Cells | (a.0 + a.a.0) | (<a a>.0 + <'a 'a>.0 + 1.0)) \\ {a};";
  Input input = MustLoad(Cells(100, "C{0} = 1.C{0} + up{0}.C{0};") + stuck, "p.sccs");
  const RunOutcome outcome = cham::Run(input.program, {}).value();
  EXPECT_EQ(outcome.reactions, 0);
  EXPECT_EQ(PrintConfiguration(input.program, outcome.configuration.value()), "{offers({})}");
}

TEST(Factoring, WaysToOneProductAreMerged) {
  Input input = MustLoad(Cells(60, "C{0} = 1.C{0} + tick.C{0};") + "Main = Cells;", "p.sccs");
  EXPECT_EQ(Explore(input.program, {}).value().transitions, 61);
}

TEST(Factoring, ASearchRemembersWhereEachMoveLeads) {
  Input input = MustLoad(
      Cells(7, "C{0} = 1.C{0} + up{0}.D{0}; D{0} = 1.D{0} + down{0}.C{0};") + "Main = Cells;",
      "p.sccs");
  const Exploration found = Explore(input.program, {.keeps_transitions = true}).value();
  EXPECT_EQ(found.lts.states, 128);
  EXPECT_EQ(found.transitions, 128 * 128);
  EXPECT_EQ(found.lts.labels.size(), 2'187);
}

TEST(Factoring, SharedFactorsDoNotHoldUpTheReport) {
  Input input = MustLoad(R"(
    sort Bag = none | one(Int) | both(Bag, Bag) ac unit none
    mol all(frozen Solution), m(Bag), n(Int)
    react square: all(S), n(N) -> all(S * S), n(N - 1)  if N > 0
    init all({m(one(1)), m(one(2)), m(one(3))}), n(40))");
  const RunOutcome outcome = cham::Run(input.program, {}).value();
  EXPECT_EQ(PrintConfiguration(input.program, outcome.configuration.value()), "{all({…}), n(0)}");
}

TEST(Factoring, ARuleMayAskForOneAction) {
  std::string cells = "<1>.0";
  for (int i = 0; i < 50; ++i) cells += fmt::format(" | (<1>.0 + <a{}>.0)", i);
  Input input = MustLoad(R"(
    import sccs
    mol want(Action), stuck
    react R: want(B), offers({S^A, ..._}) -> S^•  if A == B  label A
    react dead: offers({}) -> stuck
    init want(a3 a7 a49), want(a50), {)" +
                         cells + "}^•");
  const RunOutcome outcome = cham::Run(input.program, {}).value();
  EXPECT_EQ(PrintConfiguration(input.program, outcome.configuration.value()), "{want(a50), stuck}");
}

TEST(Factoring, AGuardThatMayFaultDoesNotWait) {
  Input input = MustLoad(R"(
    import sccs
    fun strange(Action): Bool
    eq strange(1) = false
    heat νU: new X.{offers({...S^A, ..._})} -> offers({...{new X.{S^•}}^A})  if !strange(A)
    def X = <1>.X() + <a>.X()
    init (X() | X() | X() | X()) \ any(b))");
  EXPECT_THAT(cham::Run(input.program, {.max_steps = 0}).status().message(),
              testing::HasSubstr("no equation of `strange` applies"));
}

TEST(Factoring, OtherRulesSeeTheMembers) {
  Input input = MustLoad(R"(
    sort Bag = none | one(Int) | both(Bag, Bag) ac unit none
    mol menu(frozen Solution), course(frozen Solution), meal(Bag), served
    react plan: course(S), course(T) -> menu(S * T)
    react serve: menu(S), served -> ...S
    init served, course({meal(one(1)), meal(one(2)), meal(one(3))}),
         course({meal(one(1)), meal(one(2))}))");
  EXPECT_TRUE(Plans(input.program.cham, kMostListingWork)
                  .symbols.at(input.program.cham.signature->FindSymbols("menu").at(0))
                  .is_factored);
  EXPECT_EQ(cham::Run(input.program, {}).value().molecules, 5);
}

}  // namespace
}  // namespace cham
