#include "runtime/machine/run.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <set>
#include <string>

#include "absl/strings/substitute.h"
#include "runtime/syntax/printer.h"
#include "tests/support/load.h"

namespace cham {
namespace {

RunOutcome OutcomeOf(const std::string& text, const RunOptions& options = {}) {
  Input input = MustLoad(text);
  return Run(input.program, options).value();
}

// The last configuration, or the error.
std::string EndOf(const std::string& text, const RunOptions& options = {}) {
  Input input = MustLoad(text);
  const absl::StatusOr<RunOutcome> outcome = Run(input.program, options);
  return outcome.ok() ? PrintConfiguration(input.program, *outcome->configuration)
                      : std::string(outcome.status().message());
}

TEST(Guards, AFaultCountsOnlyIfNoOtherConjunctIsFalse) {
  const auto with = [](const std::string& clauses) {
    return EndOf("mol p(Int), q(Int), done react r: p(I), q(J) -> done " + clauses +
                 " init p(0), q(1)");
  };
  const std::string blocked = "{p(0), q(1)}";
  const std::string error = "in rule `r`: division by zero";
  EXPECT_EQ(with("if 1 / I == 1 && J == 2"), blocked);
  EXPECT_EQ(with("if J == 2 && 1 / I == 1"), blocked);
  EXPECT_EQ(with("if 1 / I == 1 && J == 1"), error);
  EXPECT_EQ(with("if J == 1 / I"), error);
  EXPECT_EQ(with("if J == 1 / I && I != 0"), blocked);
  EXPECT_EQ(with("if I == 0 || 1 / I == 1"), "{done}");
  EXPECT_EQ(with("unless done if 1 / I == 1"), error);
}

TEST(Guards, AFaultWithoutAWholeMatchIsNoError) {
  EXPECT_EQ(EndOf("mol p(Int), a react r: p(I), a -> {} if 1 / I == 1 init p(0)"), "{p(0)}");
}

TEST(Guards, AFaultInOneCandidateDoesNotTaintTheNext) {
  EXPECT_EQ(EndOf(R"(
    mol begin, go, p(Int), q(Int), done
    react begin: begin -> go
    react r: go, p(I), q(J) -> done if 1 / I >= 0 && J < I
    init begin, p(0), p(1), q(0))"),
            "{p(0), done}");
}

TEST(Guards, AKeyThatFaultsHidesNoRow) {
  EXPECT_EQ(EndOf(R"(
    mol begin, p(Int), q(Int)
    react begin: begin -> q(1)
    react r: p(I), q(J) -> {} if J == 1 / I
    init begin, p(0))"),
            "in rule `r`: division by zero");
}

TEST(Guards, ThoseOfAnEquationTreatFaultsAsThoseOfARuleDo) {
  const auto with = [](const std::string& guard) {
    return EndOf("mol p(Int), q(Int) react r: p(I) -> q(f(I)) init p(0) fun f(Int): Int " +
                 ("eq f(X) = 1 if " + guard) + " eq f(X) = 2");
  };
  EXPECT_EQ(with("2 / X == 1 && X != 0"), "{q(2)}");
  EXPECT_EQ(with("2 / X == 1 && X == 0"), "in rule `r`: division by zero");
}

TEST(Guards, ASecondFreshnessGuardDoesNotCancelTheFirst) {
  const auto with = [](const std::string& body) {
    return OutcomeOf(R"(
      mol n(Name), scope(binds Names, Solution), bag(Solution)
      react r: scope({N}, S), bag(T) -> {} if fresh(N, S) && fresh(N, T)
      init bag({}), scope({x}, )" +
                     body + ")");
  };
  EXPECT_EQ(with("{n(x)}").reactions, 0);
  EXPECT_EQ(with("{n(y)}").reactions, 1);
}

TEST(Labels, CannotShowANameThatAClosedBinderBinds) {
  EXPECT_EQ(EndOf(R"(
    sort P = use(Name) | lam(binds Name, P)
    mol run(P)
    react r: run(lam(X, B)) -> {} label B
    init run(lam(x, use(x))), run(lam(x, use(y))))"),
            "{run(lam(x, use(x)))}");
}

TEST(Errors, NameTheRuleAndTheCause) {
  EXPECT_EQ(EndOf("mol p(Int) react double: p(I) -> p(2 * I) init p(1)"),
            "in rule `double`: the result does not fit in 64 bits");
  const std::string caller = "mol p(Int) react r: p(I) -> p(f(I)) init p(1) fun f(Int): Int ";
  EXPECT_EQ(EndOf(caller + "eq f(0) = 0"), "in rule `r`: no equation of `f` applies");
}

TEST(Scheduling, FindsEachOfMorePlansThanThereAreBits) {
  std::string text = "mol p(Int) init p(0)";
  for (size_t i = 0; i < 3 * kPlanBits; ++i) {
    text += " react r: p(" + std::to_string(i) + ") -> p(" + std::to_string(i + 1) + ")";
  }
  EXPECT_EQ(OutcomeOf(text).reactions, 3 * kPlanBits);
  EXPECT_EQ(OutcomeOf(text, {.seed = 1}).reactions, 3 * kPlanBits);
}

// There are 29! orders in which to fail.
TEST(Scheduling, TriesCopiesOfAMoleculeInOneOrderOnly) {
  std::string few = "a";
  for (int i = 1; i < 29; ++i) few += ", a";
  const std::string taking = "mol a, b react r: a, " + few + " -> b init " + few;
  EXPECT_EQ(OutcomeOf(taking).reactions, 0);
  EXPECT_EQ(EndOf(taking + ", a"), "{b}");
  const std::string blocked = "mol a, b react r: b -> {} unless a, " + few + " init b, " + few;
  EXPECT_EQ(OutcomeOf(blocked).reactions, 1);
  EXPECT_EQ(OutcomeOf(blocked + ", a").reactions, 0);
}

TEST(Scheduling, AnInhibitorThatComparesASolutionWatchesAllItsDepth) {
  EXPECT_EQ(EndOf(R"(
    mol a, b, done, bag(Solution)
    heat wait: b -> done unless bag(S) if S != {bag({bag({})})}
    react drop: a -> {}
    init b, bag({bag({bag({a})})}))"),
            "{done, bag({bag({bag({})})})}");
}

// Opening a binder makes a name, and so terms.
TEST(Scheduling, OpensOnlyTheBinderThatItsKeysLeadTo) {
  for (const char* waiting : {"get(A, X, P)", "get(B, X, use(A, P))"}) {
    std::string text =
        std::string("sort Proc = nil | use(Name, Proc) | get(Name, binds Name, Proc) ") +
        "mol n(Name), run(Proc) react r: n(A), run(" + waiting + ") -> {} init n(c0)";
    for (int i = 0; i < 50; ++i) {
      absl::SubstituteAndAppend(&text, ", run(get(c$0, x, use(c$0, use(x, nil))))", i);
    }
    Input input = MustLoad(text);
    const size_t before = input.program.terms.size();
    EXPECT_EQ(cham::Run(input.program, {}).value().reactions, 1);
    EXPECT_LT(input.program.terms.size(), before + 10);
  }
}

// Trying each bag, or each `key(0)`, for each trigger would take a million ticks.
TEST(Scheduling, FindsAMembraneByWhatIsInsideUnlessItsSiblingsAreFewer) {
  for (const char* made : {"ask(N), bag({key(2 * N)})", "bag({ask(0), bag({}), key(0)})"}) {
    const RunOutcome outcome = OutcomeOf(
        std::string("mol upto(Int), ask(Int), key(Int), bag(Solution) init upto(1000) ") +
            "react r: ask(I), bag({key(I), ...R}) -> bag(R) heat h: upto(N) -> upto(N - 1), " +
            made + " if N > 0",
        {.limits = {.max_work = 40'000}, .wants_configuration = false});
    EXPECT_EQ(outcome.stop, Stop::kNone) << made;
  }
}

TEST(Scheduling, ASeedFixesTheRunAndEveryMatchCanBeChosen) {
  const std::string text = R"(
    mol p(Int), q(Int), go
    react left: go, p(I) -> q(I)
    react right: go -> {}
    init go, p(1), p(2), p(3))";
  std::set<std::string> ends;
  for (uint64_t seed = 0; seed < 40; ++seed) ends.insert(EndOf(text, {.seed = seed}));
  EXPECT_EQ(ends.size(), 4);
  for (uint64_t seed = 0; seed < 10; ++seed) {
    EXPECT_EQ(EndOf(text, {.seed = seed}), EndOf(text, {.seed = seed}));
  }
}

TEST(Scheduling, ASeededRunComesToEveryRowOfALargeAgenda) {
  const uint64_t rows = 2 * Agenda::kNearRows;
  const RunOutcome outcome = OutcomeOf(
      "mol idle(Int), busy(Int), upto(Int) heat h: upto(N) -> idle(N), upto(N - 1) if N > 0 "
      "react start: idle(N) -> busy(N) react go_on: busy(N) -> busy(N) init upto(" +
          std::to_string(rows) + ")",
      {.max_steps = 400 * rows, .seed = 1});
  EXPECT_EQ(outcome.steps_by_rule[1], rows);
}

TEST(Scheduling, ASeededSieveThatSweepsFindsEveryPrimeWhetherWatchedOrNot) {
  const std::string text = R"(
    mol upto(Int), num(Int)
    heat spawn: upto(N) -> num(N), upto(N - 1) if N > 1
    react sieve: num(I), num(J) -> num(I) if J % I == 0
    init upto(3000))";
  EXPECT_EQ(OutcomeOf(text, {.seed = 1}).molecules, 430 + 1);
  EXPECT_EQ(
      EndOf(text, {.max_steps = 2000, .seed = 1}),
      EndOf(text, {.max_steps = 2000, .seed = 1, .on_step = [](const StepRecord&, Machine&) {}}));
}

TEST(Limits, StepsAndHeatingAreCountedExactly) {
  const std::string rule = " r: p(I) -> p(I - 1) if I > 0 init p(5)";
  EXPECT_EQ(OutcomeOf("mol p(Int) react" + rule, {.max_steps = 5}).stop, Stop::kNone);
  EXPECT_EQ(OutcomeOf("mol p(Int) react" + rule, {.max_steps = 4}).stop, Stop::kMaxSteps);
  EXPECT_EQ(EndOf("mol p(Int) react" + rule, {.max_steps = 4}), "{p(1)}");
  EXPECT_EQ(OutcomeOf("mol p(Int) heat" + rule, {.limits = {.max_heating = 5}}).stop, Stop::kNone);
  EXPECT_EQ(OutcomeOf("mol p(Int) heat" + rule, {.limits = {.max_heating = 4}}).stop,
            Stop::kMaxHeating);
}

TEST(Limits, EachEndsARunThatWouldNot) {
  const auto stop = [](const std::string& kind, const Limits& limits) {
    return OutcomeOf("mol a " + kind + " r: a -> a init a", {.limits = limits}).stop;
  };
  const std::atomic<bool> interrupt = true;
  EXPECT_EQ(stop("react", {.interrupt = &interrupt}), Stop::kInterrupted);
  EXPECT_EQ(stop("react", {.seconds = 0.001}), Stop::kTimeout);
  EXPECT_EQ(stop("react", {.max_memory_bytes = 1}), Stop::kMaxMemory);
  EXPECT_EQ(stop("heat", {.max_heating = UINT64_MAX, .heating_seconds = 0}), Stop::kHeatingTimeout);
}

TEST(Limits, AreWatchedWhileATermDoublesAtEachStep) {
  for (const char* doubling : {"react r: p(X) -> p(times(X, X)) init p(x)",
                               "react r: q(X) -> q(two(X, X)) init q(leaf({}))"}) {
    std::atomic<bool> interrupt = false;
    const RunOutcome outcome =
        OutcomeOf(std::string("sort A = x | times(A, A) ac sort B = leaf(Solution) | two(B, B) ") +
                      "mol p(A), q(B) " + doubling,
                  {.limits = {.interrupt = &interrupt},
                   .max_steps = 15,
                   .on_step = [&](const StepRecord&, Machine&) { interrupt = true; }});
    EXPECT_EQ(outcome.stop, Stop::kInterrupted) << doubling;
  }
}

TEST(Garbage, ALongRunWithNewNamesTagsAndNumbersStaysBounded) {
  Input input = MustLoad(R"(
    sort Count = count(Int)
    mol c(Count, Tag), n(Name, Count, Tag), dead(Tag), scope(binds Names, Solution)
    react grow: c(count(I), A) -> scope({K}, {n(K, count(I + 1), B)}), dead(C) with branch(A, B, C)
    react back: scope({K}, {n(K, count(I), A)}) -> c(count(I), A) with commit(A)
    clean gc: dead(A) -> {} if !active(A)
    init c(count(0), t))");
  const Plans plans(input.program.cham);
  Watchdog watchdog;
  Machine machine(plans, input.program, watchdog);
  machine.Load(*input.program.initial);
  machine.CollectGarbage();
  const auto after = [&](int reactions) {
    while (reactions > 0 && machine.Heat() && machine.Step(kReaction)) --reactions;
    EXPECT_EQ(reactions, 0);
    return std::pair(input.program.terms.id_limit(), machine.row_limit());
  };
  const auto [terms, rows] = after(100'000);
  const auto [later_terms, later_rows] = after(200'000);
  EXPECT_LT(later_terms, terms + 100);
  EXPECT_EQ(later_rows, rows);
}

TEST(Garbage, SparesTheTermsThatIndexesComputedAsKeys) {
  EXPECT_EQ(EndOf(R"(
    sort Data = count(Int) | key(Int)
    mol begin, c(Data), p(Int), q(Data), met
    react begin: begin -> c(count(0)), p(7)
    react count: c(count(I)) -> c(count(I + 1)) if I < 200000
    react last: c(count(200000)) -> q(key(7))
    react meet: p(I), q(X) -> met if X == key(I)
    init begin)"),
            "{met}");
}

TEST(Depth, ATermFiftyThousandDeepIsBuiltAndTakenApart) {
  EXPECT_EQ(EndOf(R"(
    sort Nat = z | s(Nat)
    mol up(Int, Nat), down(Nat, Int)
    react up: up(I, X) -> up(I - 1, s(X)) if I > 0
    react turn: up(0, X) -> down(X, 0)
    react down: down(s(X), I) -> down(X, I + 1)
    init up(50000, z))"),
            "{down(z, 50000)}");
}

TEST(Depth, MembranesFiftyThousandDeepAreFrozenCopiedAndDropped) {
  const RunOutcome outcome = OutcomeOf(R"(
    mol c(Int), bag(Solution), ice(frozen Solution), two(Solution, Solution)
    react wrap: c(I), bag(S) -> c(I - 1), bag({bag(S)}) if I > 0
    react freeze: c(0), bag(S) -> ice(S)
    react copy: ice(S) -> two(S, S)
    react drop: two(S, T) -> {}
    init c(50000), bag({}))");
  EXPECT_EQ(outcome.reactions, 50'003);
  EXPECT_EQ(outcome.molecules, 0);
}

// A walk to the top at each of these steps would take minutes.
TEST(Depth, ANestedInhibitorWatchesOnlyAsDeepAsItLooks) {
  const RunOutcome outcome = OutcomeOf(R"(
    mol c(Int), bag(Solution), a
    react dig: c(I) -> bag({c(I - 1)}) if I > 0
    react wait: a -> {} unless bag({c(_), ...R})
    init a, c(50000))");
  EXPECT_EQ(outcome.reactions, 50'001);
  EXPECT_EQ(outcome.molecules, 50'001);
}

TEST(Depth, ATreeFiftyThousandDeepIsReadBackAndLoadedAgain) {
  Input input = MustLoad(R"(
    mol even(Int, Tag), odd(Int, Tag), side(Tag)
    heat branch: even(I, A) -> odd(I, B), side(C) if I > 0 with branch(A, B, C)
    heat fork: odd(I, A) -> even(I - 2, B), side(C) with fork(A, B, C)
    react commit: even(0, A) -> {} with commit(A)
    clean gc: side(A) -> {} if !active(A)
    init even(50000, t))");
  input.program.initial = cham::Run(input.program, {.max_steps = 0}).value().configuration;
  const RunOutcome outcome = cham::Run(input.program, {}).value();
  EXPECT_EQ(outcome.reactions, 1);
  EXPECT_EQ(outcome.molecules, 25'000);
}

}  // namespace
}  // namespace cham
