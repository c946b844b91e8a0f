#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_replace.h"
#include "runtime/explore/explore.h"
#include "runtime/machine/machine.h"
#include "runtime/machine/run.h"
#include "runtime/syntax/printer.h"
#include "runtime/term/configuration.h"
#include "tests/runtime/functions/random_functions.h"
#include "tests/support/load.h"
#include "tests/support/seeds.h"
#include "verifier/checker/naive_matcher.h"

namespace cham {
namespace {

// So many times `piece`, with its number for each `$`.
std::string Repeated(size_t count, const std::string& piece) {
  std::string text;
  for (size_t i = 0; i < count; ++i) text += absl::StrReplaceAll(piece, {{"$", std::to_string(i)}});
  return text;
}

std::string Numeral(size_t n, const std::string& zero = "z") {
  return Repeated(n, "s(") + zero + Repeated(n, ")");
}

// The last configuration, or the error. The limit turns a hang into a failure.
std::string ResultOf(const std::string& text) {
  Input input = MustLoad(text);
  const auto outcome = Run(input.program, {.limits = {.max_work = 100'000'000}});
  if (!outcome.ok()) return std::string(outcome.status().message());
  if (outcome->stop != Stop::kNone) return "stopped";
  return PrintConfiguration(input.program, *outcome->configuration);
}

std::string ValueOf(const std::string& functions, const std::string& sort,
                    const std::string& term) {
  const std::string result = ResultOf(
      fmt::format("{} mol go, got({}) react r: go -> got({}) init go", functions, sort, term));
  return result.starts_with("{got(") ? result.substr(5, result.size() - 7) : result;
}

constexpr char kLists[] = R"(
  sort N = z | s(N)
  sort L = nil | cons(Int, L)
  sort T = leaf | node(T, T)
  fun upto(Int): L
  eq upto(0) = nil
  eq upto(I) = cons(I, upto(I - 1))
  fun sum(L): Int
  eq sum(nil) = 0
  eq sum(cons(I, R)) = I + sum(R)
  fun depth(N): Int
  eq depth(z) = 0
  eq depth(s(X)) = 1 + depth(X)
  fun tree(Int): T
  eq tree(0) = leaf
  eq tree(I) = node(tree(I - 1), tree(I - 1))
  fun fact(Int): Int
  eq fact(0) = 1
  eq fact(I) = I * fact(I - 1)
  fun spin(Int): Bool
  eq spin(0) = true
  eq spin(I) = spin(I - 1)
)";

// For each molecule of `init` by itself, what it becomes.
template <typename React>
std::vector<std::string> Reactions(Program& program, const React& react) {
  TermTable& terms = program.terms;
  const TermId solution = SolutionOf(terms, *program.initial);
  std::vector<std::string> results;
  for (size_t i = 0; i < terms.arity(solution); ++i) {
    const TermId alone = MakeConfiguration(terms, TreeOf(terms, *program.initial),
                                           terms.Make(kSolutionSymbol, {terms.child(solution, i)}));
    const TermId after = react(alone);
    results.push_back(PrintConfiguration(program, alone) + " -> " +
                      (after == kNoTerm ? "fault" : PrintConfiguration(program, after)));
  }
  std::ranges::sort(results);
  return results;
}

TEST(Functions, AgreeWithTheNaiveEvaluatorWhereverTheCollectorRuns) {
  // The second fills the heap, and the third the table of terms too.
  const std::string pause = "fun pause(Int): Bool sort J = none | j(Int, J) | both(J, J) ac ";
  const std::string pauses[] = {
      pause + "eq pause(I) = true",
      pause + "eq pause(I) = junk(15000, none) fun junk(Int, J): Bool eq junk(0, X) = true " +
          "eq junk(I, X) = junk(I - 1, j(I, none))",
      pause + "eq pause(I) = junk(16, j(I, none)) fun junk(Int, J): Bool eq junk(0, X) = true " +
          "eq junk(I, X) = junk(I - 1, both(X, X))"};
  size_t calls = 0;
  size_t faults = 0;
  for (uint64_t seed = 0; seed < Seeds(120); ++seed) {
    const std::string text = RandomFunctions(seed);
    Program naive = MustLoad(text + pauses[0]).program;
    const std::vector<std::string> expected = Reactions(naive, [&](TermId from) {
      return NaiveSteps(naive, from, StepKind::kReaction).begin()->result;
    });

    Program program = MustLoad(text + pauses[seed % 40 == 0 ? 2 : seed % 2]).program;
    const Plans plans(program.cham);
    Watchdog watchdog;
    Machine machine(plans, program, watchdog);
    const std::vector<std::string> found = Reactions(program, [&](TermId from) {
      machine.Load(from);
      ++calls;
      if (machine.Step(kReaction)) return machine.Snapshot();
      ++faults;
      return kNoTerm;
    });
    ASSERT_EQ(found, expected) << "seed " << seed << "\n" << text;
  }
  EXPECT_GT(faults, calls / 20);
  EXPECT_LT(faults, calls / 2);
}

TEST(Functions, RecurseAsDeepAsMemoryAllows) {
  EXPECT_EQ(ValueOf(kLists, "Int", "sum(upto(1000000))"), "500000500000");
  EXPECT_EQ(ValueOf(kLists, "Bool", "spin(11000000)"), "true");
  // One argument waits in the heap while another is computed, by a further call from the rule.
  EXPECT_EQ(ValueOf(kLists + std::string("fun add(L, Int): Int eq add(R, I) = sum(R) + I"), "Int",
                    "add(upto(50000), 1 + sum(cons(2, upto(100000))))"),
            "6250075003");
  EXPECT_EQ(ValueOf(kLists, "Bool", "upto(100000) == cons(100000, upto(99999))"), "true");
}

TEST(Functions, ComputeARepeatedTermOnce) {
  const std::string functions = kLists + std::string(R"(
    fun alike(Int, Int): Bool
    eq alike(I, J) = tree(I) == tree(J)
    fun odd(Int): Bool
    eq odd(0) = false
    eq odd(I) = false if odd(I - 1)
    eq odd(I) = !odd(I - 1) if !odd(I - 1)
    fun many(Int): Int
    eq many(0) = 0
    eq many(I) = many(I - 1) + sum(upto(10000)))");
  EXPECT_EQ(ValueOf(functions, "Bool", "alike(200, 200) && !alike(200, 199)"), "true");
  EXPECT_EQ(ValueOf(functions, "Bool", "odd(201)"), "true");
  EXPECT_EQ(ValueOf(functions, "Int", "many(100000)"), "5000500000000");
}

TEST(Functions, NameTheFirstFaultOfATermAndDeferThoseOfGuards) {
  const auto with = [](const std::string& equations) {
    return ValueOf(std::string(kLists) + "fun none(Int): Int fun f(Int): Int " + equations, "Int",
                   "f(0)");
  };
  EXPECT_EQ(with("eq f(I) = none(I) + 1 / I"), "in rule `r`: no equation of `none` applies");
  EXPECT_EQ(with("eq f(I) = 1 / I + none(I)"), "in rule `r`: division by zero");
  EXPECT_EQ(with("eq f(I) = fact(I + 30)"), "in rule `r`: the result does not fit in 64 bits");
  EXPECT_EQ(with("eq f(I) = 1 if none(I) > 0 && fact(I) > 0 eq f(I) = 2"),
            "in rule `r`: no equation of `none` applies");
  EXPECT_EQ(with("eq f(I) = 1 if none(I) > 0 && fact(30) > 0 && fact(I) > 1 eq f(I) = 2"), "2");
  EXPECT_EQ(with("eq f(I) = 1 if fact(I - 1) > 0 && I > 0 eq f(I) = 2"), "2");
}

TEST(Functions, TakeNamesAndCalls) {
  EXPECT_EQ(ResultOf(R"(
    sort P = stop | use(Name, frozen P) | lam(binds Name, P) | call(Call)
    mol go(Name, P), got(P)
    def D = use(x, lam(y, use(y, use(b, stop))))
    fun after(Name, P): P
    eq after(X, call(C)) = after(X, unfold(C))
    eq after(X, use(X, Q)) = use(X, use(X, Q)) if !fresh(X, Q)
    eq after(X, use(Y, Q)) = use(X, Q)
    react r: go(X, Q) -> got(after(X, Q))
    init go(b, call(D)))"),
            "{got(use(b, lam(y, use(y, use(b, stop)))))}");
}

// Each pair of arguments doubles the decision tree.
TEST(Functions, FindTheFirstEquationWhereATreeWouldBeExponential) {
  constexpr size_t kPairs = 30;
  const auto arguments = [&](size_t pair, const char* there, const char* elsewhere) {
    std::string list = "0";
    for (size_t i = 0; i < 2 * kPairs; ++i)
      list += fmt::format(", {}", i % kPairs == pair ? there : elsewhere);
    return list;
  };
  std::string function = "fun f(Int" + Repeated(2 * kPairs, ", Bool") + "): Int ";
  for (size_t pair = 0; pair < kPairs; ++pair)
    function += fmt::format("eq f({}) = {} ", arguments(pair, "true", "_"), pair);
  for (const size_t pair : {0, 7, 29}) {
    EXPECT_EQ(ValueOf(function, "Int", "f(" + arguments(pair, "true", "false") + ")"),
              std::to_string(pair));
  }
  EXPECT_EQ(ValueOf(function, "Int", "f(" + arguments(9, "true", "true") + ")"), "0");
  EXPECT_THAT(ValueOf(function, "Int", "f(" + arguments(9, "false", "false") + ")"),
              testing::HasSubstr("no equation of `f`"));
}

TEST(Functions, MayHaveThousandsOfEquations) {
  const std::string functions = "sort C = c" + Repeated(3'000, " | c$") +
                                " fun number(C): Int fun colour(Int): C " + "fun slow(C): Int " +
                                Repeated(3'000, "eq number(c$) = $ eq colour($) = c$ ") +
                                Repeated(3'000, "eq slow(X) = $ if colour($) == X ");
  EXPECT_EQ(ValueOf(functions, "Int", "number(colour(2345)) + slow(c2999)"), "5344");
  EXPECT_THAT(ValueOf(functions, "C", "colour(0 - 1)"), testing::HasSubstr("no equation"));
  EXPECT_THAT(ValueOf(functions, "Int", "number(c)"), testing::HasSubstr("no equation"));
}

TEST(LargeTerms, MayStandInRulesAndEquations) {
  EXPECT_EQ(ValueOf(kLists, "N", Numeral(30'000)), Numeral(30'000));
  const std::string functions = fmt::format("{} fun more(N): N eq more({}) = z eq more(X) = {}",
                                            kLists, Numeral(700), Numeral(20'000, "X"));
  EXPECT_EQ(ValueOf(functions, "Int", "depth(more(s(z)))"), "20001");
  EXPECT_EQ(ValueOf(functions, "Int", "depth(more(" + Numeral(700) + "))"), "0");
  EXPECT_EQ(ResultOf(fmt::format("{} mol a(N), b react r: a({}) -> b init a({}), a(z)", kLists,
                                 Numeral(500), Numeral(500))),
            "{a(z), b}");
  EXPECT_EQ(ResultOf("mol a(Int) react r: a(I) -> a(I" + Repeated(1'000, " + I * $") +
                     ") if I < 3 init a(2)"),
            "{a(999002)}");
}

constexpr const char* kEndless[] = {"1 + f(X)", "f(X)", "0 if f(X) > 0 && f(X) < 0"};

TEST(EndlessRecursion, IsEndedByALimitAndLeavesTheConfiguration) {
  for (const char* right : kEndless) {
    for (const char* rule :
         {"react r: p(I) -> p(f(I))", "heat r: p(I) -> {} if f(I) > 0",
          "react r: q -> {} unless p(I) if f(I) > 0", "react r: q, ...p(I) -> {} if f(I) > 0"}) {
      SCOPED_TRACE(fmt::format("{}, {}", right, rule));
      Input input = MustLoad(
          fmt::format("mol p(Int), q fun f(Int): Int eq f(X) = {} {} init p(1), q", right, rule));
      const RunOptions options = {.limits = {.max_work = 100'000}};
      const RunOutcome outcome = cham::Run(input.program, options).value();
      EXPECT_EQ(outcome.stop, Stop::kTimeout);
      EXPECT_EQ(PrintConfiguration(input.program, outcome.configuration.value()), "{p(1), q}");
      const Exploration found = Explore(input.program, {.limits = options.limits}).value();
      EXPECT_EQ(found.stop, Stop::kTimeout);
    }
  }
}

TEST(EndlessRecursion, IsAbandonedSoonAfterTheLimitOnMemory) {
  Input input =
      MustLoad("mol p(Int) fun f(Int): Int eq f(X) = 1 + f(X) react r: p(I) -> p(f(I)) init p(1)");
  const Plans plans(input.program.cham);
  Watchdog watchdog({.max_work = 20'000'000, .max_memory_bytes = 1});
  Machine machine(plans, input.program, watchdog);
  machine.Load(*input.program.initial);
  EXPECT_FALSE(machine.Step(kReaction));
  EXPECT_EQ(watchdog.stop(), Stop::kMaxMemory);
  EXPECT_LT(watchdog.work(), 2'000'000);
}

TEST(EndlessRecursion, InAGuardIsHarmlessWhereTheMatchFailsAnyway) {
  const auto with = [](const std::string& rule) {
    return ResultOf(kLists +
                    ("mol a(Int), b(Int), done react r: " + rule + " init a(0 - 1), b(6)"));
  };
  const std::string blocked = "{a(-1), b(6)}";
  EXPECT_EQ(with("a(I) -> done if fact(I) > 9 && I >= 0"), blocked);
  EXPECT_EQ(with("a(I), done -> {} if spin(I)"), blocked);
  EXPECT_EQ(with("a(I), b(J) -> done if J == fact(I) && I + J == 9"), blocked);
  EXPECT_EQ(with("a(I), b(J) -> done if fact(I) > 9 && sum(upto(J * 20000)) == 0"), blocked);
  EXPECT_EQ(with("a(I), ...b(J) -> done if fact(I) > 9 && (0 + ...J) == 0"), blocked);
}

TEST(EndlessRecursion, ThatNoLongerMattersHidesNoFault) {
  const std::string functions = R"(
    fun endless(Int): Bool  eq endless(N) = endless(N - 1)
    fun positive(Int): Bool  eq positive(N) = N > 0
    fun one(Int): Int  eq one(N) = 1
    fun f(Int): Int  eq f(one(0)) = 1 if endless(0)  eq f(N) = 0
    mol go(Int), n(Int), r(Int) )";
  Input faulty = MustLoad(functions +
                          "react r: go(K) -> r(K) if 6 / K == 2 unless n(N) if endless(N) && "
                          "positive(N) init go(0), n(0)");
  const RunOptions options = {.limits = {.max_work = 100'000'000}};
  EXPECT_THAT(cham::Run(faulty.program, options).status().message(), testing::HasSubstr("by zero"));
  Input computed = MustLoad(functions + "react r: go(K) -> r(f(K)) init go(2)");
  EXPECT_EQ(cham::Run(computed.program, options).value().reactions, 1);
}

TEST(DeepRecursion, InAGuardIsDecided) {
  const auto with = [](const std::string& rule) {
    return ResultOf(kLists + ("mol a(Int), b(Int), box(Solution) react r: " + rule +
                              " init a(100000), b(5000050000), box({a(1), a(100000)})"));
  };
  const std::string box = "box({a(1), a(100000)})";
  EXPECT_EQ(with("a(I), b(J) -> {} if J == sum(upto(I))"), "{" + box + "}");
  EXPECT_EQ(with("b(J) -> {} unless a(I) if J != sum(upto(I))"), "{a(100000), " + box + "}");
  EXPECT_EQ(with("b(J), box({...a(I), ...R}) -> ...R if sum(upto(I)) < J"),
            "{a(100000), a(100000)}");
  EXPECT_EQ(with("b(J), box({...a(I), ...R}) -> {} if sum(upto(I)) < J && (0 + ...I) == 1"),
            "{a(100000)}");
}

TEST(BoundedCalls, FaultAndHideNoStep) {
  for (const char* rule : {"a(I) -> a(sum(upto(I)))", "a(I) -> {} if spin(0 - I)",
                           "go, ...a(I) -> {} if sum(upto(I)) < 0 && (0 + ...I) == 0"}) {
    SCOPED_TRACE(rule);
    Program program =
        MustLoad(fmt::format("{} mol go, a(Int) react r: {} init go, a(100000)", kLists, rule))
            .program;
    const Plans plans(program.cham);
    Watchdog watchdog;
    Machine machine(plans, program, watchdog);
    machine.BoundCalls();
    machine.Load(*program.initial);
    EXPECT_FALSE(machine.Step(kReaction));
    EXPECT_THAT(machine.error().message(), testing::HasSubstr("recurses too far"));
  }
}

}  // namespace
}  // namespace cham
