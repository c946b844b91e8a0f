// The search as a net against the search as terms, on spaces too large for the naive search.

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/substitute.h"
#include "runtime/explore/explore.h"
#include "runtime/explore/marking_table.h"
#include "runtime/plan/scope_laws.h"
#include "tests/runtime/explore/outline.h"
#include "tests/runtime/explore/random_mobile.h"
#include "tests/runtime/explore/thread_world.h"
#include "tests/support/load.h"
#include "tests/support/seeds.h"

namespace cham {
namespace {

Exploration CompareWithTerms(Input input, ExploreOptions options = {}) {
  options.keeps_transitions = true;
  if (!options.is_confluent) options.is_confluent = [] { return true; };
  options.tuning.tries_net = false;
  const Exploration expected = Explore(input.program, options).value();
  options.tuning.tries_net = true;
  options.tuning.small_space = 0;
  Exploration found = Explore(input.program, options).value();
  EXPECT_EQ(expected.states_by_net, 0);
  EXPECT_EQ(found.stop, expected.stop);
  EXPECT_EQ(found.lts.states, expected.lts.states);
  if (found.stop != Stop::kNone) return found;
  EXPECT_EQ(found.transitions, expected.transitions);
  EXPECT_EQ(found.deadlocks, expected.deadlocks);
  EXPECT_TRUE(OutlineOf(found.lts) == OutlineOf(expected.lts));
  return found;
}

// Gives the number of states.
uint64_t ExpectAllByNet(const std::string& text, bool whole_membranes = true) {
  SCOPED_TRACE(text);
  const Exploration found =
      CompareWithTerms(MustLoad(text), {.tuning = {.tries_whole_membranes = whole_membranes}});
  EXPECT_EQ(found.states_by_net, found.lts.states);
  return found.lts.states;
}

// `form` for each of so many seats round a table. In it $0 is the seat, and $1 the next.
std::string RoundTheTable(int seats, const std::string& form, const std::string& between) {
  std::string text;
  for (int i = 0; i < seats; ++i) {
    absl::StrAppend(&text, i > 0 ? between : "", absl::Substitute(form, i, (i + 1) % seats));
  }
  return text;
}

TEST(Net, TellsRelabelledCopiesApartAndFindsTheRotationsOfARing) {
  const std::string cells = RoundTheTable(6, "Cell[m$0/put, m$1/get]", " | ");
  const std::string links = RoundTheTable(5, "m$1", ", ") + ", m5";
  const auto states = [&](const std::string& hidden, const std::string& more) {
    const Exploration found =
        CompareWithTerms(MustLoad("Cell = put.(work.'get.Cell + 'get.Cell); Main = (" + cells +
                                      more + ") \\ {" + hidden + "};",
                                  "ring.ccs"));
    EXPECT_GT(found.states_by_net, found.lts.states * 3 / 4);
    return found.lts.states;
  };
  EXPECT_EQ(states("m1, m2, m3, m4, m5", ""), 729);
  EXPECT_LT(states(links, " | 'm0.0 | 'm3.0"), 30);
}

TEST(Net, FollowsAScopeThatComesLosesNamesAndGoes) {
  const Exploration found = CompareWithTerms(MustLoad(
      R"(Main = go.((a.'x.b.0 | x.c.'y.0 | y.d.0 | e.f.g.0) \ {x, y}) | h.i.0;)", "scope.ccs"));
  EXPECT_EQ(found.states_by_net, found.lts.states);
}

TEST(Net, MakesNewNamesAndForgetsOldOnes) {
  const std::string cells = R"(import pi
    def Cell(i, o) = i?(x).o!<x>.Cell(i, o)
    def Source(o) = (new v)o!<v>.Source(o)
    def Sink(i) = i?(x).Sink(i)
    def Client(s) = (new r)s!<r>.r?(k).k!<>.Client(s)
    def Either(a, b) = a?().0 + b?().0
    )";
  EXPECT_EQ(
      ExpectAllByNet(
          cells + "init (new c0, c1, c2, c3, c4, c5)(Source(c0) | " +
          "Cell(c0, c1) | Cell(c1, c2) | Cell(c2, c3) | Cell(c3, c4) | Cell(c4, c5) | Sink(c5))"),
      32);
  // Copies of a client, and a ring: only a choice among equals numbers their names.
  EXPECT_EQ(ExpectAllByNet(cells + "init (new s)(!s?(r).(new k)r!<k>.k?().0 | " +
                           RoundTheTable(5, "Client(s)", " | ") + ")"),
            21);
  ExpectAllByNet(cells +
                 "init (new c0, c1, c2, c3, c4, c5, u, v)(c0!<u>.0 | c2!<v>.0 | c3!<v>.0 | " +
                 RoundTheTable(6, "Cell(c$0, c$1)", " | ") + ")");
  // The names of a sum have no order.
  ExpectAllByNet(cells + "init (new c0, c1, c2, c3, c4)(" +
                 RoundTheTable(5, "Either(c$0, c$1) | tau.c$0!<>.0", " | ") + ")");
}

TEST(Net, OpensBindersInTheCatalogueWithNamesThatNoPlaceHas) {
  EXPECT_EQ(ExpectAllByNet(R"(import pi
    def D(a, b) = !a?(x2).x2?(x1).0
    init (new a, b)(D(a, b) | D(b, a) | tau.(new x1)a!<x1>.0
                    | (new x3)a!<x3>.(new x2)b!<x2>.x3!<x2>.0 | a!<b>.D(b, b)))"),
            30);
}

TEST(Net, TellsApartWhatColourRefinementCannot) {
  // One ring of six and two of three.
  EXPECT_EQ(ExpectAllByNet(R"(import pi
    def Link(a, b) = a?().b!<>.0
    init tau.(new a, b, c, d, e, f)(Link(a, b) | Link(b, c) | Link(c, d) | Link(d, e) | Link(e, f) | Link(f, a))
       + tau.(new a, b, c, d, e, f)(Link(a, b) | Link(b, c) | Link(c, a) | Link(d, e) | Link(e, f) | Link(f, d))
       + tau.(new a, b, c, d, e, f)(Link(a, c) | Link(c, e) | Link(e, a) | Link(f, d) | Link(d, b) | Link(b, f)))"),
            3);
}

TEST(Net, KnowsWhatInhibitsEachMatch) {
  const std::string kinds =
      "mol p(Int), q(Int), cell(Int, Solution) init p(1), p(2), p(3), p(3), p(5) ";
  for (const char* rules : {
           "react r: p(I) -> q(I) unless q(I - 1) unless q(I + 1) react s: q(I) -> p(I)",
           "react r: p(I) -> q(I) unless p(J) if J < I react s: q(I) -> p(I) unless q(I)",
           "react r: p(I), p(J) -> q(I), p(J) unless q(J) label I",
           "react r: p(I) -> q(I) unless q(J), q(K) if J + K == I + 1",
           ("react r: p(I) -> cell(I, {p(0), p(0)}) if I > 2 unless cell(_, {q(_), ..._}) "
            "react s: p(0) -> q(0) unless q(0)"),
       }) {
    EXPECT_GT(ExpectAllByNet(kinds + rules), 5);
  }
}

TEST(Net, MovesOpensCopiesAndDropsMembranes) {
  const std::string kinds =
      "mol a, b, cell(Int, Solution), ice(frozen Solution) react decay: a -> b "
      "init cell(0, {a, cell(1, {a, b}), cell(1, {a, cell(2, {a})})}), cell(2, {}) ";
  for (const char* rules : {
           "react out: cell(I, {cell(J, S), ...R}) -> cell(J, S), cell(I, {...R})",
           "react open: cell(1, {b, ...R}) -> ...R",
           "react merge: cell(I, S), cell(I, T) -> cell(I, {...S, ...T})",
           "react copy: cell(1, {b, ...R}) -> cell(3, {...R}), cell(4, {...R})",
           "react drop: cell(1, {b, ..._}) -> {}",
           "react swap: cell(0, S), cell(2, T) -> cell(0, T), cell(2, S)",
           "react freeze: cell(1, S) -> ice(S) react thaw: ice({b, ...R}) -> cell(5, {...R})",
           "react exact: cell(I, {b}) -> cell(I, {}) react empty: cell(_, {}) -> b",
       }) {
    EXPECT_GT(ExpectAllByNet(kinds + rules, /*whole_membranes=*/false), 16);
  }
}

TEST(Net, OpensAMembraneThatHoldsEverything) {
  const std::string walkers = RoundTheTable(7, "w$0[Walk(r$0, r$1)] | r$0[]", " | ");
  Input input =
      MustLoad("import ambients def Walk(a, b) = in a.out a.in b.out b.Walk(a, b) init city[" +
               walkers + "]");
  const Exploration found = Explore(input.program, {}).value();
  EXPECT_EQ(found.states_by_net, 1 << 14);
  EXPECT_EQ(found.transitions, 7 << 14);
}

TEST(Net, AgreesWithTermsOnMobileProcessesInAnyNumberOfShards) {
  for (const std::string calculus : {"pi", "join", "ambients", "bioambients"}) {
    for (const bool whole : {true, false}) {
      if (!whole && !calculus.ends_with("ambients")) continue;
      uint64_t by_net = 0;
      for (uint64_t seed = 0; seed < Seeds(16) && !HasFailure(); ++seed) {
        const std::string text = RandomMobileProgram(seed, calculus);
        SCOPED_TRACE(text);
        Input input = MustLoad(text);
        ExploreOptions options = {.max_states = 150, .tuning = {.tries_whole_membranes = whole}};
        const Exploration alone = CompareWithTerms(MustLoad(text), options);
        by_net += alone.states_by_net;
        if (alone.stop != Stop::kNone) continue;
        options.keeps_transitions = true;
        options.is_confluent = [] { return true; };
        options.threads = 2;
        options.tuning.small_space = 0;
        options.tuning.round_transitions = 5;
        options.tuning.least_parallel = 3;
        const Exploration shared =
            ExploreOnThreadRanks(input.program, options, 1 + seed % 2).value();
        EXPECT_EQ(shared.states_by_net, alone.states_by_net);
        EXPECT_TRUE(OutlineOf(shared.lts) == OutlineOf(alone.lts));
      }
      EXPECT_GT(by_net, Seeds(30)) << calculus;
    }
  }
}

TEST(Net, CountsCopies) {
  Input input = MustLoad("mol a, b, cell(Solution) react r: cell({a}) -> b init cell({a}) × 5000");
  // As terms, or with a token for each copy, this would take 5000 ticks for each state.
  const Exploration found = Explore(input.program, {.limits = {.max_work = 1'000'000}}).value();
  EXPECT_EQ(found.stop, Stop::kNone);
  EXPECT_EQ(found.lts.states, 5001);
}

TEST(Net, TriesOnlyAFewCopiesOfAProcessWithNamesOfItsOwn) {
  Input input = MustLoad("import pi init " + RoundTheTable(200, "(new x)a!<x>.0 | a?(y).0", " | "));
  const Exploration found = Explore(input.program, {.limits = {.max_work = 100'000}}).value();
  EXPECT_EQ(found.stop, Stop::kNone);
  EXPECT_EQ(found.lts.states, 201);
  EXPECT_GT(
      ExpectAllByNet("import pi def P = (new x)(a!<x>.x!<>.0 | a?(y).y?().0) init P | P | P | P"),
      10);
}

TEST(Net, OpensOnlySoManyCopiesOfAMembrane) {
  const auto by_net = [](const std::string& copies) {
    return CompareWithTerms(
               MustLoad("mol a, b, cell(Solution) react r: a -> b init cell({a}) × " + copies),
               {.tuning = {.tries_whole_membranes = false}})
        .states_by_net;
  };
  EXPECT_EQ(by_net("40"), 41);
  EXPECT_EQ(by_net("60"), 0);
}

TEST(Net, FindsTheReactionsBetweenCopiesOfAComponent) {
  EXPECT_GT(ExpectAllByNet(R"(import pi
    def Peer(s) = (new x)(s!<x>.x!<>.Peer(s) + s?(y).y?().0)
    init (new s)()" + RoundTheTable(7, "Peer(s)", " | ") +
                           ")"),
            10);
  EXPECT_GT(
      ExpectAllByNet("import ambients def W = in w.out w.W init " + RoundTheTable(4, "w[W]", " | "),
                     /*whole_membranes=*/false),
      8);
}

TEST(Net, CountsMoleculesAsTheMachineDoes) {
  for (const bool whole : {true, false}) {
    const Exploration found = CompareWithTerms(
        MustLoad(
            "import ambients def Grow = (new k)open go.(k[go[out k.0]] | Grow) init go[] | Grow"),
        {.max_growth = 12, .growth_records = 0, .tuning = {.tries_whole_membranes = whole}});
    EXPECT_EQ(found.stop, Stop::kMaxGrowth);
    EXPECT_GT(found.states_by_net, 6);
  }
}

TEST(ScopeLaws, AreFoundHoweverTheyAreSpelt) {
  const auto has_laws = [](const std::string& text) {
    return ScopeSymbolOf(MustLoad(text).program.cham).has_value();
  };
  for (const char* name : {"ccs", "ccs-minus", "ccs-guarded", "tccs", "pi", "join", "ambients"}) {
    EXPECT_TRUE(has_laws(absl::StrCat("import ", name))) << name;
  }
  EXPECT_TRUE(has_laws("import pi clean EM: M, new Z.R -> new Z.{M, ...R}"));
  for (const char* change : {
           "drop flatten",
           ("drop EF  heat EM: new X.{...S}, process(P) -> new X.{...S, process(P)} "
            "heat EM: new X.{...S}, sum T -> new X.{...S, sum T}"),
           "drop νc",
           "heat EM: new X.{...S}, process(P) -> new X.{...S, process(P)}",
           "heat EM: new X.{...S}, M -> new X.{...S, M} unless 0",
           "clean two: new {A, B, ...X}.S -> {}",
           "react peek: new X.{tau.P, ...S} -> new X.{P, ...S}",
           "react top: sum {tau.P} -> P at top",
       }) {
    EXPECT_FALSE(has_laws(absl::StrCat("import pi ", change))) << change;
  }
}

TEST(Net, TakesAsManyCopiesAsAStateHas) {
  const Exploration found = CompareWithTerms(MustLoad(R"(
    mol p(Int), a, b
    react make: p(I) -> p(I - 1), a if I > 0
    react three: a, a, a -> b
    react back: b, a -> a, a
    init p(12))"));
  EXPECT_EQ(found.states_by_net, found.lts.states);
}

TEST(Net, GivesWayWhereItDoesNotHoldOrDoesNotPay) {
  for (const char* rules : {
           // Two places heat together.
           "react r: p(I) -> q(I) heat h: q(I), q(J) -> p(I + J) init p(1), p(2), p(4)",
           // Only in the catalogue does a guard divide by zero.
           "react r: p(I) -> q(I) react s: p(I), q(J) -> {} if 1 / (I - J) > 0 init p(1), p(2)",
           // Each state has a new place.
           "react r: p(I) -> p(I + 1) if I < 8000 init p(0)",
           // A reaction takes all that there are.
           "react r: p(I), ...q(J) -> q(I) init p(1), p(2), p(3)",
           // What inhibits it depends on more than the molecule that it takes.
           ("mol c(Solution) react r: c({p(I), ...R}) -> c({...R}), q(I) unless q(I - 1) "
            "init c({p(1), p(2)})"),
           // No law takes the scope away.
           "mol s(binds Names, Solution) react r: p(I) -> s({K}, {q(I)}) init p(1), p(2)",
       }) {
    EXPECT_EQ(CompareWithTerms(MustLoad(absl::StrCat("mol p(Int), q(Int) ", rules))).states_by_net,
              0)
        << rules;
  }
}

TEST(Net, GivesWayWhereHeatingARedexAloneMayEndElsewhere) {
  Input input = MustLoad(R"(
    mol a, t(Int), c, y(Int)
    clean absorb: t(_), c -> c
    heat divide: t(I) -> y(1 / I)
    react r: a -> t(0)
    init a, c)");
  EXPECT_EQ(CompareWithTerms(input, {.is_confluent = [] { return false; }}).states_by_net, 0);
}

TEST(Net, TakesNoUnheatedMarkingForGrowth) {
  Input input = MustLoad(R"(
    mol n(Int), p, t, c, g(Int)
    react up: n(I) -> n(I + 1), p  if I < 25
    react burst: n(25) -> g(2500)
    heat make: g(I) -> t, g(I - 1)  if I > 0
    clean absorb: t, c -> c
    init n(0), c)");
  EXPECT_EQ(CompareWithTerms(input).stop, Stop::kNone);
}

TEST(Net, StopsAtTheSameLimits) {
  const auto stop = [](const std::string& rules, const ExploreOptions& options) {
    const Exploration found = CompareWithTerms(MustLoad("mol a, b, c " + rules), options);
    EXPECT_GT(found.states_by_net, 0);
    return found.stop;
  };
  const std::string growing = "react r: a -> a, a init a";
  EXPECT_EQ(stop(growing, {.max_states = 9}), Stop::kMaxStates);
  EXPECT_EQ(stop(growing, {.max_growth = 300}), Stop::kMaxGrowth);
  Input input = MustLoad("mol a, b react r: a -> b heat h: b -> b init a");
  EXPECT_EQ(
      Explore(input.program, {.limits = {.max_heating = 100}, .tuning = {.small_space = 0}})->stop,
      Stop::kMaxHeating);
}

TEST(MarkingTable, BehavesAsAMap) {
  std::mt19937 random(1);
  const auto some_places = [&] {
    Marking marking(random() % 3 == 0 ? random() % 70 : random() % 3);
    for (auto& [place, count] : marking) {
      place = random() % 3 << random() % 3 * 14;
      count = 1 << random() % 2 * 20;
    }
    return MakeMarking(marking);
  };
  MarkingTable table;
  std::map<Marking, StateId> model;
  for (StateId state = 0; state < 1'000; ++state) {
    const Marking before = some_places();
    const Marking after = some_places();
    std::string bytes(kMaxTokensBytes * after.size(), 0);
    bytes.resize(EncodeMarking(before, ChangeBetween(before, after), bytes.data()) - bytes.data());
    const MarkingTable::Key key = table.MakeKey(bytes);
    const auto [entry, is_new] = model.try_emplace(after, state);
    ASSERT_EQ(table.Find(key), is_new ? std::nullopt : std::optional(entry->second));
    if (is_new) table.Add(key, state);
  }
  Marking marking;
  for (MarkingTable::Record at = 0; at != table.end(); at = table.After(at)) {
    table.Read(at, marking);
    EXPECT_EQ(table.StateOf(at), model.extract(marking).mapped());
  }
  EXPECT_TRUE(model.empty());
}

}  // namespace
}  // namespace cham
