#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "runtime/syntax/printer.h"
#include "tests/support/load.h"
#include "verifier/agreement/agreement.h"
#include "verifier/agreement/process_enumerator.h"

namespace cham {
namespace {

using testing::HasSubstr;

Agreement MustAgree(Input& input, const AgreementOptions& options) {
  absl::StatusOr<Agreement> result = Agree(input.program, options, {});
  if (!result.ok()) throw std::runtime_error(std::string(result.status().message()));
  return *std::move(result);
}

TEST(Sos, EachShippedChamAgreesWithItsOwn) {
  for (const std::string name : {"ccs-minus", "tccs", "ccs", "sccs-minus", "sccs", "ambients",
                                 "bioambients", "pi", "join", "ccs-guarded", "linda", "lime"}) {
    Input input = MustLoad("import " + name);
    const uint64_t random = 150;
    const Agreement result = MustAgree(input, {.size = 3, .random = random});
    EXPECT_FALSE(result.disagreement)
        << name << ": " << PrintTerm(input.program, result.disagreement->process);
    EXPECT_EQ(result.size, 3) << name;
    EXPECT_EQ(result.random, random) << name;
    EXPECT_GT(result.moves, 100) << name;
    EXPECT_EQ(result.barbs.value_or(0) > 0, !input.program.cham.barbs.empty()) << name;
  }
}

TEST(Sos, CatchesWrongChamsOnASmallestProcess) {
  const struct {
    const char* cham;
    const char* process;
    const char* label;
  } cases[] = {
      {"import tccs  react τ: (tau.P)^A -> P^A  with commit(A)  label tau", "tau.0 [] tau.0",
       "tau"},
      {"import sccs  heat 0: 0 -> {}", "0", "1"},
      {"import ccs  react act: (X.P)^A @ E -> P^A @ E  with commit(A)  label X", "(a.0)[tau/a]",
       "a"},
      {"import ccs-minus  drop R", "a.0 | 'a.0", "tau"},
  };
  for (const auto& [cham, process, label] : cases) {
    Input input = MustLoad(cham);
    const Agreement result = MustAgree(input, {.size = 5, .random = 0});
    ASSERT_TRUE(result.disagreement) << cham;
    EXPECT_TRUE(result.disagreement->certain) << cham;
    EXPECT_EQ(PrintTerm(input.program, result.disagreement->process), process) << cham;
    EXPECT_EQ(result.disagreement->label, label) << cham;
  }
}

// The smallest redex of each is larger than any process that is enumerated.
TEST(Sos, RandomProcessesReachWhatARuleDependsOnBesideIt) {
  const std::string engagement = R"(import lime
      react 6.7: A :: en(G).P, ε :: A, ...G :: agent(B), ...H :: <V> @ A
                   -> A :: P, G :: A, ...G :: B, ...A :: <V> @ A  label en(G))";
  for (const std::string& cham : {engagement, engagement + " if H != H",
                                  std::string("import linda  react raw: print(T).P, <pr:raw> -> "
                                              "P, <pr:raw>, <job, T, raw>  label print(T)")}) {
    Input input = MustLoad(cham);
    EXPECT_TRUE(MustAgree(input, {.size = 1}).disagreement) << cham;
  }
}

TEST(Sos, RandomProcessesReachEachReactionOfTheReductionSemantics) {
  for (const char* cham :
       {"import ambients  react in: N[{in M.P, ...Q}], M[{...R}] -> M[{N[{P}], ...R}]  label tau",
        "import ambients  drop out", "import pi  drop serve", "import join  drop R2",
        "import join  drop R4", "import bioambients  drop exit"}) {
    Input input = MustLoad(cham);
    EXPECT_TRUE(MustAgree(input, {.size = 1}).disagreement) << cham;
  }
}

TEST(Sos, CatchesARuleThatIgnoresAChannel) {
  Input input = MustLoad(R"(import bioambients
    react enter: [{(enter N.P)^A, ...R}], [{(accept K.Q)^B, ...S}] -> [{[{P^A, ...R}], Q^B, ...S}]
                   with resolve(A, B), commit(A)  label tau)");
  const Agreement result = MustAgree(input, {.size = 1, .random = 50});
  ASSERT_TRUE(result.disagreement);
  EXPECT_TRUE(result.disagreement->certain);
  EXPECT_FALSE(result.disagreement->forward);
}

// No few changes to a redex of the SOS give these.
TEST(Sos, TriesTheRedexesOfTheChamItself) {
  for (const char* rule : {"react extra: A[{B[{C[{D[{in A.out B.open C.P}]}]}]}] -> P  label tau",
                           "barb extra: A[{B[{C[{D[{in A.out B.open C.P}]}]}]}]  label D"}) {
    Input input = MustLoad(std::string("import ambients ") + rule);
    EXPECT_TRUE(MustAgree(input, {.size = 1, .random = 50}).disagreement) << rule;
  }
}

TEST(Sos, TriesTheIntegersAroundAConstantInAGuard) {
  for (const char* rule :
       {"react extra: in(number(N)).P -> P  if N > 100  label in(number(N))",
        "react out: out(V).P -> P, <V>  unless <number(N)> if N == 42  label out(V)"}) {
    Input input = MustLoad(std::string("import linda ") + rule);
    EXPECT_TRUE(MustAgree(input, {.size = 1}).disagreement) << rule;
  }
}

// Each is wrong only where all the atoms of its guard have one certain value.
std::vector<std::string> GuardedMutants() {
  const std::string pi = R"(import pi
      react R: sum {A!<V>.P, ...S}, sum {A?(X).Q, ...T} -> P, Q{V/X}  label tau  if )";
  const std::string ambients = R"(import ambients
      react in: N[{in M.P, ...Q}], M[{...R}] -> M[{N[{P, ...Q}], ...R}]  label tau  if )";
  const std::string linda = "import linda  react out: out(V).P -> P, <V>  label out(V)\n";
  const std::string numbers = "<number(L), number(M), number(N)>";
  return {
      pi + "fresh(A, P) || fresh(A, Q) || fresh(A, V)",
      pi + "fresh(A, P) || fresh(A, Q) || fresh(A, V) || fresh(A, S) || fresh(A, T)",
      pi + "!(P == Q && !fresh(A, P) && !fresh(A, V) && fresh(A, T))",
      pi + R"(apart(A, P, Q, V)
          fun apart(Name, Proc, Proc, Tuple): Bool
          eq apart(A, P, Q, V) = fresh(A, P) || fresh(A, Q) || fresh(A, V))",
      pi + R"(usual(A, P, Q)
          fun usual(Name, Proc, Proc): Bool
          eq usual(A, tau.tau.A!<B, A, A>.P, Q) = false  if !fresh(B, Q)
          eq usual(A, P, Q) = true)",
      ambients + "fresh(N, P) || fresh(N, Q) || fresh(N, R) || fresh(M, P) || !fresh(M, R)",
      ambients + "N == M || P != open N.in M.0 || fresh(M, Q)",
      R"(import ambients  barb ambient: N[S]  label N  at top
         barb ambient: new X.{N[S], ...R}  label N  at top  if fresh(X, S) || fresh(X, R) || fresh(N, S) || fresh(N, R))",
      R"(import join  react R2: A<W> | B<X> |> P, A<K>, B<L> -> A<W> | B<X> |> P, P{K/W}{L/X}
           if fresh(A, K) || fresh(B, L) || fresh(A, P) || fresh(B, P)  label tau)",
      R"(import ccs  react act: (X.P)^A @ E -> P^A @ E  with commit(A)  label outside(X, E)
           if active(A) && (X == tau || P != X.X.tau.X.0))",
      R"(import ccs-minus  react R: N.P, 'N.Q -> P, Q  label tau
           if fresh(N, P) || P != tau.Q || Q == 0)",
      linda + "unless " + numbers + " if L == 700 && M == L + 31 && L + M + N == 5000",
      linda + "unless " + numbers + " if L > 90 && L % 97 == 13 && M - L == 500 && N < -M",
      R"(import linda  react ing: ing(V).P, <V>, ...<V>, ...<number(M), number(N)> -> P  label ing(V)
           if M > 300 && N == 2 * M + 1  unless _ | _  unless call(_))",
      // Here it is the SOS that has the guard.
      R"(import pi  sos extra: A!<V>.P | A!<W>.Q | R =tau=> R
           if !fresh(A, P) && !fresh(A, Q) && !fresh(A, V) && V != W && !fresh(A, W))",
  };
}

class GuardedMutantTest : public testing::TestWithParam<size_t> {};

TEST_P(GuardedMutantTest, IsCaught) {
  Input input = MustLoad(GuardedMutants()[GetParam()]);
  EXPECT_TRUE(
      SearchForDisagreement(input.program, {.size = 1, .random = 150}, {}).value().disagreement);
}

INSTANTIATE_TEST_SUITE_P(, GuardedMutantTest, testing::Range(size_t{0}, GuardedMutants().size()));

TEST(Sos, GuardsThatAlwaysHoldOrMayFaultAreNoDisagreement) {
  Input input = MustLoad(R"(import linda
    react out: out(V).P -> P, <V>  label out(V)  if V == V || P != P
      unless <number(M), number(N)> if M != 0 && N / M > N * N)");
  EXPECT_FALSE(MustAgree(input, {.size = 1, .random = 100}).disagreement);
}

TEST(Sos, ComparesLabelsAsTheyArePrinted) {
  for (const std::string name : {"tau", "sync"}) {
    Input input = MustLoad("import ccs-minus  drop R  react " + name + ": N.P, 'N.Q -> P, Q");
    EXPECT_EQ(MustAgree(input, {.size = 3, .random = 50}).disagreement.has_value(), name != "tau");
  }
}

constexpr char kBinders[] = R"(
  sort Act = tau | sent(Name)
  sort Proc = nil "0" | var(Name) | out(Name) | bind(binds Name, frozen Proc) | wrap(frozen Proc)
  mol p(Proc)
  start p(P)
)";

TEST(Sos, NoNameLeavesItsBinder) {
  const std::string by_substitution = "react r: p(bind(X, P)) -> p(P{nil/var(X)})  label tau\n";
  const std::string by_guard = "react r: p(bind(X, P)) -> p(P)  if fresh(X, P)  label tau\n";
  for (const std::string& rules :
       {by_substitution + "sos r: bind(X, P) =tau=> P{nil/var(X)}",
        by_guard + "sos r: bind(X, P) =tau=> P",
        by_guard + "sos r: bind(X, P) =tau=> P  sos s: bind(X, P) =sent(X)=> P",
        // The name would be gone again by the time that the outer rule concludes.
        by_guard + R"(sos r: bind(X, P) =tau=> P
             react w: p(wrap(bind(X, P))) -> p(0)  if fresh(X, P)  label tau
             sos w: wrap(bind(X, P)) =tau=> 0  given bind(X, P) =tau=> Q)",
        std::string(R"(fun ignore(Proc): Proc  eq ignore(P) = 0
             react r: p(bind(X, P)) -> p(ignore(P{nil/var(X)}))  label tau
             sos r: bind(X, P) =tau=> ignore(P{nil/var(X)}))"),
        std::string(R"(heat h: p(bind(X, P)) -> p(P)  if fresh(X, P)
             react r: p(out(N)) -> p(0)  label sent(N)
             sos h: bind(X, P) == P
             sos r: out(N) =sent(N)=> 0
             react s: p(var(N)) -> p(0)  label tau
             sos s: var(N) =tau=> 0)")}) {
    Input input = MustLoad(kBinders + rules);
    const Agreement result = MustAgree(input, {.size = 4, .random = 20});
    EXPECT_FALSE(result.disagreement) << rules;
    EXPECT_GT(result.moves, 0) << rules;
  }
}

TEST(Sos, BindingAFreeNameIsAnError) {
  Input input = MustLoad(std::string(kBinders) + R"(
    react r: p(out(N)) -> p(0)  label tau
    sos r: out(N) =tau=> bind(N, var(N)))");
  EXPECT_THAT(std::string(Agree(input.program, {}, {}).status().message()), HasSubstr("captures"));
}

constexpr char kAbsence[] = R"(
  sort Act = go
  sort Proc = a | b | c | par(Proc, Proc) "_ | _" left 50
  mol run(Proc) "_"
  start run(P)
  heat split: P | Q -> P, Q
  sos par: P | Q == Q | P
  sos par: P | (Q | R) == (P | Q) | R
  sos go: a =go=> c
  sos go: a | P =go=> c | P  unless P == b  unless P == b | _
)";

TEST(Sos, AnExclusionIsAnInhibitor) {
  Input inhibited = MustLoad(std::string(kAbsence) + "react go: a -> c  unless b  label go");
  EXPECT_FALSE(MustAgree(inhibited, {.size = 7, .random = 0}).disagreement);
  Input eager = MustLoad(std::string(kAbsence) + "react go: a -> c  label go");
  const Agreement result = MustAgree(eager, {.random = 0});
  ASSERT_TRUE(result.disagreement);
  EXPECT_THAT(PrintTerm(eager.program, result.disagreement->process),
              testing::AnyOf("a | b", "b | a"));
}

TEST(Sos, AnAtomIsTriedWhereItsCallWouldNeverEnd) {
  Input input = MustLoad(R"(
      sort Proc = nil | num(Int)
      mol process(Proc) "_"
      start process(P) empty nil
      fun even(Int): Bool
      eq even(0) = true
      eq even(1) = false
      eq even(N) = even(N - 2)
      clean z: nil -> {}
      react R: num(N) -> {} if N >= 0 && even(N) label N
      sos n: num(N) =N=> nil if N >= 0 && even(N))");
  const Agreement result = Agree(input.program, {.random = 100}, {.max_work = 50'000'000}).value();
  EXPECT_EQ(result.stop, Stop::kNone);
  EXPECT_FALSE(result.disagreement);
  EXPECT_GT(result.moves, 0);
}

TEST(Sos, EndlessAxiomsAreAnError) {
  Input input = MustLoad("import ambients  sos grow: N[P] == N[N[P]]");
  EXPECT_THAT(std::string(Agree(input.program, {}, {}).status().message()),
              HasSubstr("do not come to an end"));
}

TEST(Sos, RandomProcessesReachRecursionAndAreShrunk) {
  Input input = MustLoad("import tccs  heat F: call(D)^A -> 0^A");
  const Agreement result = MustAgree(input, {.size = 2});
  ASSERT_TRUE(result.disagreement);
  EXPECT_TRUE(result.disagreement->forward);
  EXPECT_EQ(PrintTerm(input.program, result.disagreement->process), "D");
  ASSERT_EQ(result.disagreement->definitions.size(), 1);
  EXPECT_THAT(result.disagreement->definitions[0],
              testing::MatchesRegex(R"(D = ([a-z']+\.0|0 \(\+\) 0))"));
}

TEST(Sos, DifferentNormalFormsAreNoRefutationWithoutConfluence) {
  Input input = MustLoad(R"(
    sort Act = go
    sort Proc = step | stop
    mol run(Proc), left, right
    start run(P)
    heat one:   run(stop) -> left
    heat other: run(stop) -> right
    react go:   run(step) -> right  label go
    sos go: step =go=> stop)");
  const Agreement result = MustAgree(input, {});
  ASSERT_TRUE(result.disagreement);
  EXPECT_FALSE(result.disagreement->certain);
}

TEST(Sos, EnumeratesEveryProcessOnce) {
  Input input = MustLoad("import ccs-minus");
  Watchdog watchdog;
  ProcessEnumerator enumerator(input.program, input.program.cham.start->process.sort, watchdog);
  // Five actions, or seven under a binder. Size 3: a prefix or a binder on size 2, or `0 | 0`.
  EXPECT_EQ(enumerator.OfSize(1).size(), 1);
  EXPECT_EQ(enumerator.OfSize(2).size(), 5 + 1);
  EXPECT_EQ(enumerator.OfSize(3).size(), 5 * 6 + (7 + 1) + 1);
}

TEST(Sos, EndlessPremisesAreAnError) {
  Input input = MustLoad("import ccs-minus  sos again: P =X=> Q  given P =X=> Q");
  EXPECT_THAT(std::string(Agree(input.program, {}, {}).status().message()),
              HasSubstr("premises go more than"));
}

TEST(Sos, IllFormedRulesAreRefused) {
  const auto error = [](const std::string& text) {
    return std::string(LoadText("test.cham", text).status().message());
  };
  EXPECT_THAT(error("import tccs  sos r: P =X=> P"), HasSubstr("`X` is not bound"));
  EXPECT_THAT(error("import tccs  sos r: P =X=> Q  given R =X=> Q"), HasSubstr("`R` is not bound"));
  EXPECT_THAT(error("import tccs  sos r: P -> P"), HasSubstr("=label=>"));
  EXPECT_THAT(error("import tccs  sos r: P | Q shows X  given P shows X"),
              HasSubstr("the first rule for `shows`"));
  EXPECT_THAT(error("mol a  sos r: a =a=> a"), HasSubstr("need a `start`"));
}

}  // namespace
}  // namespace cham
