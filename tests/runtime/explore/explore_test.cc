#include "runtime/explore/explore.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <sstream>
#include <string>
#include <vector>

#include "absl/strings/substitute.h"
#include "runtime/machine/machine.h"
#include "runtime/term/canonical.h"
#include "tests/runtime/explore/outline.h"
#include "tests/runtime/explore/random_mobile.h"
#include "tests/runtime/explore/thread_world.h"
#include "tests/runtime/machine/random_join.h"
#include "tests/support/load.h"
#include "tests/support/naive_search.h"
#include "tests/support/random_cham.h"
#include "tests/support/random_process.h"
#include "tests/support/seeds.h"

namespace cham {
namespace {

Lts SystemOf(const NaiveSpace& space) {
  Lts lts = {.states = space.states.size()};
  std::map<TermId, StateId> numbers = {{space.first, 0}};
  for (const auto& [term, state] : space.states) numbers.try_emplace(term, numbers.size());
  for (const auto& [term, state] : space.states) {
    for (const auto& [label, target] : state.successors) {
      lts.transitions.push_back(
          {numbers.at(term), static_cast<LabelId>(lts.labels.size()), numbers.at(target)});
      lts.labels.push_back(label);
    }
  }
  return lts;
}

std::set<TermId> EndsOf(const std::vector<std::string>& trace, const NaiveSpace& space) {
  std::set<TermId> reached = {space.first};
  for (const std::string& wanted : trace) {
    for (const TermId source : std::exchange(reached, {})) {
      for (const auto& [label, target] : space.states.at(source).successors) {
        if (label == wanted) reached.insert(target);
      }
    }
  }
  return reached;
}

void ExpectSameSpace(Program& program, const Exploration& found, const NaiveSpace& space) {
  EXPECT_EQ(found.stop, Stop::kNone);
  EXPECT_EQ(found.transitions, found.lts.transitions.size());
  EXPECT_TRUE(OutlineOf(found.lts) == OutlineOf(SystemOf(space)));

  std::multiset<size_t> deadlocks;
  for (const auto& [term, state] : space.states) {
    if (state.successors.empty()) deadlocks.insert(state.distance);
  }
  EXPECT_EQ(found.deadlocks, deadlocks.size());
  EXPECT_EQ(found.nearest_deadlock.has_value(), !deadlocks.empty());
  if (found.nearest_deadlock && !deadlocks.empty()) {
    const auto& [trace, configuration] = *found.nearest_deadlock;
    const TermId end = Canonical(program.terms, configuration);
    EXPECT_EQ(trace.size(), *deadlocks.begin());
    EXPECT_TRUE(EndsOf(trace, space).contains(end) && space.states.at(end).successors.empty());
  }
}

struct SpaceTally {
  size_t states = 0;
  size_t by_net = 0;
  size_t by_opened_net = 0;

  void operator+=(SpaceTally more) {
    states += more.states;
    by_net += more.by_net;
    by_opened_net += more.by_opened_net;
  }
};

// Searches as terms and as either net. Counts nothing where the naive search has no answer.
SpaceTally CompareWithNaiveSearch(Program program, const NaiveBounds& bounds) {
  const std::optional<NaiveSpace> space = NaiveSearch(program, bounds);
  if (!space) return {};
  ExpectSameSpace(program, Explore(program, {.keeps_transitions = true}).value(), *space);
  const auto by_net = [&](bool whole_membranes) {
    const SearchTuning tuning = {.small_space = 0, .tries_whole_membranes = whole_membranes};
    const Exploration found =
        Explore(program,
                {.keeps_transitions = true, .is_confluent = [] { return true; }, .tuning = tuning})
            .value();
    ExpectSameSpace(program, found, *space);
    return found.states_by_net;
  };
  return {space->states.size(), by_net(true), by_net(false)};
}

TEST(Sharing, AgreesWithTheNaiveSearchOnRandomChams) {
  size_t states = 0;
  for (uint64_t seed = 0; seed < Seeds(120) && !HasFailure(); ++seed) {
    const bool local = seed % 2 == 0;
    const std::string text = RandomCham(seed, {.most_rules = 4,
                                               .inhibitors = !local,
                                               .whole_solutions = !local,
                                               .comprehensions = !local});
    SCOPED_TRACE(text);
    Program program = MustLoad(text).program;
    const std::optional<NaiveSpace> space =
        NaiveSearch(program, {.configurations = 30, .molecules = 14});
    if (!space) continue;
    states += space->states.size();
    const ExploreOptions options = {
        .keeps_transitions = true,
        .threads = 2,
        // The naive search has tried every order of heating.
        .is_confluent = [] { return true; },
        .tuning = {
            .small_space = 0, .round_transitions = 2, .least_parallel = 2, .least_garbage = 0}};
    ExpectSameSpace(program, ExploreOnThreadRanks(program, options, 1 + seed % 3).value(), *space);
  }
  EXPECT_GT(states, Seeds(120));
}

TEST(Explore, AgreesWithTheNaiveSearchOnRandomChams) {
  SpaceTally tally;
  for (uint64_t seed = 0; seed < Seeds(500) && !HasFailure(); ++seed) {
    const std::string text = RandomCham(seed, {.most_rules = 4, .structural = seed % 2 == 0});
    SCOPED_TRACE(text);
    tally +=
        CompareWithNaiveSearch(MustLoad(text).program, {.configurations = 40, .molecules = 14});
  }
  EXPECT_GT(tally.states, Seeds(500));
}

TEST(Explore, AgreesWithTheNaiveSearchOnRandomLocalChams) {
  SpaceTally tally;
  for (uint64_t seed = 0; seed < Seeds(240) && !HasFailure(); ++seed) {
    const std::string text = seed % 4 == 3 ? RandomJoinCham(seed)
                                           : RandomCham(seed, {.most_rules = 4,
                                                               .structural = seed % 2 == 0,
                                                               .inhibitors = false,
                                                               .whole_solutions = false,
                                                               .comprehensions = false});
    SCOPED_TRACE(text);
    tally +=
        CompareWithNaiveSearch(MustLoad(text).program, {.configurations = 30, .molecules = 14});
  }
  EXPECT_GT(tally.by_net, Seeds(120));
  EXPECT_GT(tally.by_opened_net, Seeds(20));
}

TEST(Explore, AgreesWithTheNaiveSearchOnRandomInhibitors) {
  SpaceTally tally;
  for (uint64_t seed = 0; seed < Seeds(240) && !HasFailure(); ++seed) {
    const std::string text = RandomCham(seed, {.most_rules = 4,
                                               .structural = false,
                                               .whole_solutions = false,
                                               .comprehensions = seed % 4 == 0,
                                               .binders = seed % 3 == 0,
                                               .tags = false,
                                               .substitutions = seed % 3 == 0});
    if (text.find("unless") == std::string::npos) continue;
    SCOPED_TRACE(text);
    absl::StatusOr<Input> input = LoadText("test.cham", text);
    if (!input.ok()) continue;
    tally += CompareWithNaiveSearch(input->program, {.configurations = 40, .molecules = 14});
  }
  EXPECT_GT(tally.by_net, Seeds(100));
}

TEST(Explore, AgreesWithTheNaiveSearchOnMobileProcesses) {
  for (const char* calculus : {"pi", "join", "ambients", "bioambients"}) {
    SpaceTally tally;
    for (uint64_t seed = 0; seed < Seeds(10) && !HasFailure(); ++seed) {
      const std::string text = RandomMobileProgram(seed, calculus);
      SCOPED_TRACE(text);
      tally += CompareWithNaiveSearch(
          MustLoad(text).program, {.configurations = 40, .molecules = 40, .orders = Orders::kOne});
    }
    EXPECT_GT(tally.by_net, Seeds(10)) << calculus;
  }
}

TEST(Explore, AgreesWithTheNaiveSearchOnTheShippedChams) {
  for (const char* calculus : {"ccs-minus", "ccs", "tccs", "sccs"}) {
    SpaceTally tally;
    for (uint64_t seed = 0; seed < Seeds(12) && !HasFailure(); ++seed) {
      const std::string text = RandomProcessText(seed, calculus);
      SCOPED_TRACE(calculus + (": " + text));
      tally += CompareWithNaiveSearch(LoadProcessText(text, calculus).program,
                                      {.configurations = 60, .orders = Orders::kOne});
    }
    EXPECT_GT(tally.states, Seeds(12));
    EXPECT_GT(tally.by_net, 0);
  }
}

TEST(Explore, KeepsASubtreeThatHasLostAllItsLeaves) {
  const std::string text =
      "mol t(Tag) react r: t(A) -> {} with remove(A) init P(C(x, y)) |- t(x), t(y)";
  EXPECT_EQ(CompareWithNaiveSearch(MustLoad(text).program, {}).by_net, 3);
}

size_t CountMoves(Program program) {
  const Plans plans(program.cham);
  Watchdog watchdog;
  Machine machine(plans, program, watchdog);
  std::vector<EnabledStep> moves;
  machine.ListSteps(*program.initial, kReaction, moves);
  return moves.size();
}

TEST(Explore, SkipsSpareCopiesOfAMoleculeButCountsThem) {
  const std::string text = R"(
    mol a, b, p(Int), bag(Solution)
    react pair: a, a -> b
    react last: a, b -> b unless a
    react count: bag({b, ...a}) -> p(1) at top
    init a, a, a, a, a, a, a, bag({a, a, a, a, a, a}))";
  EXPECT_GT(CompareWithNaiveSearch(MustLoad(text).program, {}).states, 20);
  // No rule names more than two, so each solution offers two copies, in either order.
  EXPECT_EQ(CountMoves(MustLoad(text).program), 4);
}

TEST(Explore, SkipsSpareCopiesOfAMembraneAndAllInside) {
  const std::string text = R"(
    mol a, b, cell(Solution)
    react decay: a -> b
    react pass: cell({b, ...R}), cell({...S}) -> cell({...R}), cell({b, ...S})
    init cell({a, cell({})}) × 5, cell({b, cell({})}))";
  // Two copies are offered, each for a decay and as the receiver.
  EXPECT_EQ(CountMoves(MustLoad(text).program), 4);
  const std::string few = "mol a, b, cell(Solution) react decay: a -> b init cell({a, a}) × 4";
  EXPECT_EQ(CompareWithNaiveSearch(MustLoad(few).program, {}).states, 15);
}

TEST(Explore, PicksAmongManyRulesByTheirTriggers) {
  std::string text = "sort Nat = z | s(Nat) mol at(Int, Nat), box(Solution) ";
  for (int i = 0; i < 30; ++i) {
    text += absl::Substitute(
        "react up: at($0, z) -> at($0, s(z)) react on: at($0, s(N)) -> at($1, N) ", i, i + 1);
  }
  text += "react any: at(I, s(z)) -> {} if I % 7 == 0 react gone: {} -> at(28, z) at top ";
  EXPECT_GT(CompareWithNaiveSearch(MustLoad(text + "init at(0, z)").program, {}).states, 60);
  EXPECT_GT(CompareWithNaiveSearch(MustLoad(text + "init box({at(0, z)})").program, {}).states, 60);
}

TEST(Explore, HeatsAResultThatItHasSeenOnlyOnce) {
  // The inhibitor keeps this from a net. Heating each of the 900 results would pass the limit.
  const std::string text = R"(
    mol p(Int), to(Int), wait(Int, Int), never
    heat tick: wait(I, N) -> wait(I, N - 1) if N > 0 unless never
    heat done: wait(I, 0) -> p(I)
    heat more: to(I) -> wait(I, 2000)
    )";
  std::string rules;
  for (int i = 0; i < 30; ++i) rules += absl::Substitute("react go: p(I) -> to($0) ", i);
  Input input = MustLoad(text + rules + "init p(0)");
  const Exploration found = Explore(input.program, {.limits = {.max_work = 600'000}}).value();
  EXPECT_EQ(found.stop, Stop::kNone);
  EXPECT_EQ(found.transitions, 900);
}

TEST(Explore, TakesCopiesOfAMoleculeInOneOrderOnly) {
  std::string copies = "a";
  for (int i = 1; i < 20; ++i) copies += ", a";
  EXPECT_LE(CountMoves(MustLoad("mol a react r: " + copies + " -> {} init " + copies).program), 20);
}

TEST(Explore, SkipsSpareCopiesOfASubtree) {
  std::string tree = "P(u";
  std::string molecules = "stop(u)";
  for (int i = 0; i < 17; ++i) {
    const std::string n = std::to_string(i);
    tree.append(", C(s").append(n).append(", r").append(n).append(")");
    molecules.append(", send(s").append(n).append("), take(r").append(n).append(")");
  }
  const std::string text = R"(
    mol send(Tag), take(Tag), stop(Tag)
    react talk: send(A), take(B) -> {} with resolve(A, B), remove(A), remove(B)
    react quit: stop(A), send(B) -> stop(A) with commit(B), remove(A)
    init )" + tree + ") |- " +
                           molecules;
  EXPECT_EQ(CountMoves(MustLoad(text).program), 4);
  EXPECT_GT(CompareWithNaiveSearch(MustLoad(text).program, {.molecules = 40}).states, 10);
}

Exploration ExploreText(const std::string& text, const ExploreOptions& options) {
  Input input = MustLoad(text);
  return Explore(input.program, options).value();
}

TEST(Explore, StopsAtEachOfItsLimits) {
  const std::string counter = "mol p(Int) react r: p(I) -> p(I + 1) if I < 9 init p(0)";
  EXPECT_EQ(ExploreText(counter, {.max_states = 10}).stop, Stop::kNone);
  const Exploration cut = ExploreText(counter, {.max_states = 9});
  EXPECT_EQ(cut.stop, Stop::kMaxStates);
  EXPECT_EQ(cut.lts.states, 9);
  EXPECT_EQ(cut.deadlocks, 0);

  const Exploration grown =
      ExploreText("mol a react r: a -> a, a init a", {.max_growth = 5, .growth_records = 0});
  EXPECT_EQ(grown.stop, Stop::kMaxGrowth);
  EXPECT_EQ(grown.lts.states, 6);

  const Exploration heated = ExploreText("mol a, b react r: a -> b heat h: b -> b init a",
                                         {.limits = {.max_heating = 100}});
  EXPECT_EQ(heated.stop, Stop::kMaxHeating);
  EXPECT_EQ(heated.deadlocks, 0);

  const std::atomic<bool> interrupt = true;
  EXPECT_EQ(ExploreText(counter, {.limits = {.interrupt = &interrupt}}).stop, Stop::kInterrupted);
}

std::string Choices(int count) {
  std::string text = "(a.0 + b.0)";
  for (int i = 1; i < count; ++i) text += absl::Substitute(" | (a$0.0 + b$0.0)", i);
  return text;
}

TEST(Explore, FailsWhereAStateHasTooManyMovesToList) {
  for (const std::string before : {"", "go."}) {
    for (const uint64_t small_space : {0, 100}) {
      Input input = MustLoad("Main = " + before + "(" + Choices(12) + ");", "wide.sccs");
      const ExploreOptions options = {.max_listing_work = 1'000,
                                      .is_confluent = [] { return true; },
                                      .tuning = {.small_space = small_space}};
      EXPECT_EQ(ExploreOnThreadRanks(input.program, options, 2).status().code(),
                absl::StatusCode::kResourceExhausted);
    }
  }
}

TEST(Explore, StopsAtItsLimitsWhileItListsTheFirstState) {
  Input input = MustLoad("Main = " + Choices(30) + ";", "wide.sccs");
  EXPECT_EQ(Explore(input.program, {.limits = {.max_work = 5'000}}).value().stop, Stop::kTimeout);
}

TEST(Explore, KeepsOnlyAsManyCopiesAsRulesTakeOfThatMolecule) {
  const std::string text =
      "mol p, a, b react big: p × 50 -> {} react ab: a, b -> {} init a × 60, b × 60";
  EXPECT_EQ(CountMoves(MustLoad(text).program), 1);
}

TEST(Explore, FailsOnAnErrorInARule) {
  for (const char* rest : {"p(I - 1 + 0 / I)", "p(I - 1) if 0 / I == 0"}) {
    Input input = MustLoad(std::string("mol p(Int) init p(3) react down: p(I) -> ") + rest);
    for (const uint64_t small_space : {0, 100}) {
      EXPECT_EQ(Explore(input.program, {.tuning = {.small_space = small_space}}).status().message(),
                "in rule `down`: division by zero");
    }
  }
}

TEST(Explore, WritesTheAldebaranFormat) {
  const Exploration found = ExploreText(R"(
    mol p(Int)
    react up: p(0) -> p(1)
    react down: p(1) -> p(0) label 7
    init p(0))",
                                        {.keeps_transitions = true});
  std::ostringstream out;
  WriteAut(found.lts, out);
  EXPECT_EQ(out.str(), "des (0, 2, 2)\n(0, \"up\", 1)\n(1, \"7\", 0)\n");
}

TEST(Explore, OneLargeStepIsNotEndlessGrowth) {
  const Exploration found = ExploreText(
      "mol go, upto(Int), a  react go: go -> upto(3000)  heat more: upto(N) -> a, upto(N - 1) if N "
      "> 0  init go",
      {});
  EXPECT_EQ(found.stop, Stop::kNone);
  EXPECT_EQ(found.lts.states, 2);
}

}  // namespace
}  // namespace cham
