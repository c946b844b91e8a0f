// Threads and ranks against one thread, on spaces too large for the naive search.

#include <gtest/gtest.h>

#include <algorithm>
#include <new>
#include <string>
#include <vector>

#include "absl/strings/substitute.h"
#include "runtime/base/thread_pool.h"
#include "runtime/explore/explore.h"
#include "runtime/syntax/printer.h"
#include "runtime/term/serialization.h"
#include "tests/runtime/explore/outline.h"
#include "tests/runtime/explore/thread_world.h"
#include "tests/support/load.h"
#include "tests/support/random_cham.h"
#include "tests/support/seeds.h"

namespace cham {
namespace {

constexpr char kDiners[] = R"(
  mol fork(Int), thinking(Int), holding(Int), eating(Int)
  react left:  thinking(I), fork(I) -> holding(I) label I
  react right: holding(I), fork(J) -> eating(I) if J == (I + 1) % 5
  react rest:  eating(I) -> thinking(I), fork(I), fork((I + 1) % 5)
  init fork(0), fork(1), fork(2), fork(3), fork(4),
       thinking(0), thinking(1), thinking(2), thinking(3), thinking(4))";

// Rounds, and collections of garbage, come after every few states.
ExploreOptions SharingEarly(bool tries_net) {
  return {.keeps_transitions = true,
          .is_confluent = [] { return true; },
          .tuning = {.small_space = 0,
                     .tries_net = tries_net,
                     .round_transitions = 12,
                     .least_parallel = 3,
                     .least_garbage = 50}};
}

// Gives the shares of the last search.
size_t ExpectSameWhenShared(const Program& program, ExploreOptions options) {
  Program alone = program;
  const Exploration expected = Explore(alone, options).value();
  size_t shards = 0;
  for (const auto& [ranks, threads] : {std::pair(1, 3), std::pair(2, 2)}) {
    Program shared = program;
    options.threads = threads;
    const Exploration found = ExploreOnThreadRanks(shared, options, ranks).value();
    shards = found.shards;
    EXPECT_EQ(found.stop, expected.stop);
    if (expected.stop == Stop::kMaxStates) {
      EXPECT_EQ(found.lts.states, expected.lts.states);
    }
    if (expected.stop != Stop::kNone) continue;
    EXPECT_EQ(found.transitions, expected.transitions);
    EXPECT_EQ(found.deadlocks, expected.deadlocks);
    EXPECT_TRUE(OutlineOf(found.lts) == OutlineOf(expected.lts));
    EXPECT_TRUE(std::ranges::is_sorted(found.lts.transitions));
    if (found.deadlocks == 0 || expected.deadlocks == 0) continue;
    EXPECT_EQ(found.nearest_deadlock->trace, expected.nearest_deadlock->trace);
    EXPECT_EQ(shared.terms.shape(found.nearest_deadlock->configuration),
              alone.terms.shape(expected.nearest_deadlock->configuration));
  }
  return shards;
}

TEST(Sharing, GivesTheSameSystemAndTheSameTrace) {
  const Input inputs[] = {
      MustLoad(kDiners),
      // Its scope comes and goes, and its cells are alike but for their names.
      MustLoad(R"(Cell = put.'get.0;
                  Main = go.(('m.'n.0 | Cell[m/put, x/get] | Cell[n/put, y/get] | x.a.0 | y.a.0)
                             \ {m, n, x, y}) | h.i.0;)",
               "cells.ccs"),
      LoadFile("pi", {.init = "(new x)(a!<x>.x?(y).y!<b>.0) | a?(z).z!<c>.0 | a?(z).z!<d>.0 | "
                              "c?(u).0 | d?(v).0"})
          .value()};
  for (const Input& input : inputs) {
    for (const bool tries_net : {false, true}) {
      EXPECT_EQ(ExpectSameWhenShared(input.program, SharingEarly(tries_net)), 4);
    }
  }
}

TEST(Sharing, ChangesNothingWhereHeatingHasAChoice) {
  size_t shared = 0;
  for (uint64_t seed = 0; seed < Seeds(40) && !HasFailure(); ++seed) {
    const bool local = seed % 4 > 0;
    const std::string text = RandomCham(
        seed, {.inhibitors = !local, .whole_solutions = !local, .comprehensions = !local});
    SCOPED_TRACE(text);
    ExploreOptions options = SharingEarly(true);
    options.is_confluent = nullptr;
    options.limits.max_heating = 30;
    options.max_states = 40;
    Input input = MustLoad(text);
    if (Program tried = input.program; Explore(tried, options).value().stop != Stop::kNone)
      continue;
    shared += ExpectSameWhenShared(input.program, options) > 1 ? 1 : 0;
  }
  EXPECT_GT(shared, Seeds(4));
}

TEST(Sharing, ChangesNothingWhereHeatingHasAChoiceAmongNames) {
  const Input input = MustLoad(R"(
    import pi
    heat some: sum {A!<V>.P, B!<W>.Q, ...S} -> sum {A!<V>.P}
    def Ask(a, b) = (new c)tau.(a!<>.c!<>.0 + b!<>.b!<>.0 | c?().0)
    init (new a, b, c)(Ask(a, b) | Ask(b, c) | Ask(c, a) | tau.a?().0 | b?().0))");
  ExploreOptions options = SharingEarly(true);
  options.is_confluent = nullptr;
  EXPECT_EQ(ExpectSameWhenShared(input.program, options), 4);
}

TEST(Sharing, WaitsForAProofThatHeatingIsConfluent) {
  const std::string text = "mol p(Int), a, b heat x: a -> b react r: p(I) -> a unless b init p(1)";
  ExploreOptions options = SharingEarly(true);
  options.is_confluent = [] { return false; };
  // A net needs none.
  EXPECT_EQ(ExpectSameWhenShared(MustLoad(text).program, options), 4);
  options.tuning.tries_net = false;
  EXPECT_EQ(ExpectSameWhenShared(MustLoad(text).program, options), 1);
}

TEST(Sharing, DoesNotSpendTheSearchsTimeOnThatProof) {
  Input input = MustLoad("mol a, b, c heat x: a -> b react r: b -> c unless c init a");
  ExploreOptions options = SharingEarly(false);
  options.threads = 2;
  options.limits.seconds = 1;
  options.is_confluent = [] {
    std::this_thread::sleep_for(std::chrono::seconds(1));
    return false;
  };
  EXPECT_EQ(Explore(input.program, options)->stop, Stop::kNone);
}

TEST(Sharing, IsGivenUpWhereThreadsMightSpellALabelDifferently) {
  const Input input = MustLoad(R"(
    sort Term = var(Name) | fun(binds Name, Term)
    mol say(Int, Term)
    react tell: say(I, T) -> {} label T
    init say(1, fun(x, var(x))), say(2, fun(y, var(y))))");
  EXPECT_EQ(ExpectSameWhenShared(input.program, SharingEarly(false)), 1);
  // One finder spells them all.
  EXPECT_EQ(ExpectSameWhenShared(input.program, SharingEarly(true)), 4);
}

TEST(Sharing, IsGivenUpWhereItDoesNotPay) {
  for (const char* text : {
           "mol c(Int) react up: c(I) -> c(I + 1) if I < 14000 init c(0)",
           "sort Nat = z | s(Nat) mol c(Int, Nat) "
           "react up: c(I, N) -> c(I + 1, s(N)) if I < 4000 init c(0, z)",
       }) {
    Input input = MustLoad(text);
    const Exploration found =
        Explore(input.program, {.threads = 2, .tuning = {.tries_net = false}}).value();
    EXPECT_EQ(found.shards, 1) << text;
    EXPECT_EQ(found.nearest_deadlock.value().trace.size() + 1, found.lts.states);
  }
}

TEST(Sharing, IsGivenUpWhereStatesListManyMoves) {
  const auto shards = [](int cells) {
    std::string text;
    std::string main = "Main = A0";
    for (int i = 0; i < cells; ++i) {
      text += absl::Substitute("A$0 = 1.A$0 + a$0.B$0; B$0 = 1.B$0 + b$0.A$0; ", i);
      if (i > 0) main += absl::Substitute(" | A$0", i);
    }
    return ExpectSameWhenShared(MustLoad(text + main + ";", "cells.sccs").program,
                                SharingEarly(false));
  };
  EXPECT_EQ(shards(3), 4);
  EXPECT_EQ(shards(6), 1);
}

TEST(Sharing, StopsAtTheSameLimits) {
  for (const bool tries_net : {false, true}) {
    ExploreOptions options = SharingEarly(tries_net);
    for (const uint64_t max_states : {40, 81, 82}) {
      options.max_states = max_states;
      ExpectSameWhenShared(MustLoad(kDiners).program, options);
    }
    options.max_states = 1'000;
    options.max_growth = 4;
    options.growth_records = 6;
    options.threads = 3;
    Input growing = MustLoad("mol a, b, c react r: a -> a, b react s: a -> a, c init a");
    EXPECT_EQ(Explore(growing.program, options)->stop, Stop::kMaxGrowth);
  }
}

TEST(Sharing, BringsAnErrorFromAnyRank) {
  for (int last = 1; last < 7; ++last) {
    Input input = MustLoad("mol p(Int) react down: p(I) -> p(I - 1 + 0 / I) init p(" +
                           std::to_string(last) + ")");
    const absl::Status error =
        ExploreOnThreadRanks(input.program, SharingEarly(last % 2 == 0), 3).status();
    EXPECT_NE(input.sources.Explain(error).message().find("1:18: in rule `down`: division by zero"),
              std::string::npos)
        << input.sources.Explain(error);
  }
}

TEST(Sharing, KeepsConfigurationsOnOneThread) {
  for (const bool tries_net : {false, true}) {
    Input input = MustLoad("mol p(Int) react up: p(I) -> p(I + 1) if I < 5 init p(0)");
    ExploreOptions options = SharingEarly(tries_net);
    options.threads = 2;
    options.keeps_configurations = 3;
    const Exploration found = Explore(input.program, options).value();
    ASSERT_EQ(found.configurations.size(), 3);
    EXPECT_EQ(PrintConfiguration(input.program, found.configurations[2]), "{p(2)}");
  }
}

TEST(TermTransfer, DoesNotDependOnEitherTable) {
  const Input input = LoadFile("ccs", {.init = R"((a.'b.0 | ('c.0 + d.0) \ {c}) \ {a})"}).value();
  const TermId sent = *input.program.initial;
  Program other(input.program.cham);
  other.terms.FreeName("d");
  ByteWriter bytes;
  TermWriter writer(input.program.terms);
  writer.Write(sent, bytes);
  const size_t first_size = bytes.bytes().size();
  writer.Write(sent, bytes);
  EXPECT_EQ(bytes.bytes().size(), first_size + 2);

  ByteReader in(bytes.bytes());
  TermReader reader(other.terms);
  const TermId received = reader.Read(in);
  EXPECT_EQ(reader.Read(in), received);
  EXPECT_EQ(PrintConfiguration(other, received), PrintConfiguration(input.program, sent));
  EXPECT_EQ(other.terms.shape(received), input.program.terms.shape(sent));
}

TEST(ThreadPool, DoesEachJobOnceAndPassesOnWhatIsThrown) {
  ThreadPool pool(4);
  std::vector<int> done(4);
  for (int shift = 0; shift < 20; ++shift) pool.Run([&](size_t job) { ++done[job]; });
  EXPECT_EQ(done, std::vector(4, 20));
  const auto fail = [](size_t job) {
    if (job == 2) throw std::bad_alloc();
  };
  EXPECT_THROW(pool.Run(fail), std::bad_alloc);
  pool.Run([&](size_t job) { done[job] = 0; });
  EXPECT_EQ(done, std::vector(4, 0));
}

}  // namespace
}  // namespace cham
