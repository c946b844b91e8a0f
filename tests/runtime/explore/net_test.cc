// The search as a net against the search as terms, on spaces too large for the naive search.

#include <gtest/gtest.h>

#include <algorithm>
#include <iterator>
#include <map>
#include <random>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/substitute.h"
#include "runtime/base/bytes.h"
#include "runtime/explore/explore.h"
#include "runtime/explore/marking_table.h"
#include "tests/support/load.h"

namespace cham {
namespace {

Exploration CompareWithTerms(Input input, ExploreOptions options = {}) {
  options.keeps_transitions = true;
  options.tuning.small_space = UINT64_MAX;
  const Exploration expected = Explore(input.program, options).value();
  options.tuning.small_space = 0;
  Exploration found = Explore(input.program, options).value();
  EXPECT_EQ(expected.states_by_net, 0);
  EXPECT_EQ(found.stop, expected.stop);
  EXPECT_EQ(found.lts.states, expected.lts.states);
  EXPECT_EQ(found.transitions, expected.transitions);
  EXPECT_EQ(found.deadlocks, expected.deadlocks);
  const auto by_label = [](const Lts& lts) {
    std::map<std::string, size_t> counts;
    for (const Transition& transition : lts.transitions) ++counts[lts.labels[transition.label]];
    return counts;
  };
  EXPECT_EQ(by_label(found.lts), by_label(expected.lts));
  return found;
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
  EXPECT_GT(found.states_by_net, 0);
  EXPECT_LT(found.states_by_net, found.lts.states);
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
           "react r: p(I) -> p(I + 1) if I < 2000 init p(0)",
           "react r: p(I) -> q(I) unless q(I - 1) init p(1), p(2), p(3)",
       }) {
    EXPECT_EQ(CompareWithTerms(MustLoad(absl::StrCat("mol p(Int), q(Int) ", rules))).states_by_net,
              0)
        << rules;
  }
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
    for (PlaceId& place : marking) place = random() % 3 << random() % 3 * 14;
    std::ranges::sort(marking);
    return marking;
  };
  MarkingTable table;
  std::map<Marking, StateId> model;
  for (StateId state = 0; state < 1'000; ++state) {
    const Marking kept = some_places();
    const Marking taken = some_places();
    const Marking given = some_places();
    Marking before;
    Marking after;
    std::ranges::merge(kept, taken, std::back_inserter(before));
    std::ranges::merge(kept, given, std::back_inserter(after));
    std::string bytes(kMaxNumberBytes * after.size(), 0);
    bytes.resize(EncodeMarking(before, taken, given, bytes.data()) - bytes.data());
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
