// What is printed reads back, on random chams and processes.

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "runtime/explore/explore.h"
#include "runtime/machine/run.h"
#include "runtime/syntax/printer.h"
#include "tests/runtime/syntax/reading.h"
#include "tests/support/random_cham.h"
#include "tests/support/random_process.h"
#include "tests/support/seeds.h"

namespace cham {
namespace {

// Refines the states of both systems together, by the classes that their moves reach.
bool Bisimilar(const Lts& left, const Lts& right) {
  using Moves = std::set<std::pair<std::string, size_t>>;
  std::vector<size_t> classes(left.states + right.states);
  for (size_t count = 0;;) {
    std::vector<Moves> moves(classes.size());
    for (const auto& [lts, first] : {std::pair(&left, size_t{0}), std::pair(&right, left.states)}) {
      for (const Transition& step : lts->transitions) {
        moves[first + step.source].emplace(lts->labels[step.label], classes[first + step.target]);
      }
    }
    std::map<Moves, size_t> ids;
    for (size_t i = 0; i < moves.size(); ++i) {
      classes[i] = ids.try_emplace(moves[i], ids.size()).first->second;
    }
    if (std::exchange(count, ids.size()) == ids.size()) return classes[0] == classes[left.states];
  }
}

std::optional<Lts> SmallSystem(Input& input) {
  Exploration found =
      Explore(input.program, {.max_states = 60, .max_growth = 20, .keeps_transitions = true})
          .value();
  return found.stop == Stop::kNone ? std::optional(std::move(found.lts)) : std::nullopt;
}

TEST(RoundTripTest, BisimilarityTellsWhenAChoiceIsMade) {
  Input early = MustLoad("A = a.b.0 + a.c.0;", "t.ccs");
  Input late = MustLoad("A = a.(b.0 + c.0);", "t.ccs");
  EXPECT_FALSE(Bisimilar(SmallSystem(early).value(), SmallSystem(late).value()));
}

// The numbers of tags and bound names are not kept, and they decide the order of the molecules.
std::string WithoutOrder(std::string text) {
  std::erase_if(text, [](char c) { return c == '_' || (c >= '0' && c <= '9'); });
  std::ranges::sort(text);
  return text;
}

TEST(RoundTripTest, TheConfigurationsOfRandomChams) {
  for (uint64_t seed = 0; seed < Seeds(150); ++seed) {
    const bool has_names = seed % 2 == 0;
    const std::string text = RandomCham(seed, {.binders = has_names, .tags = has_names});
    SCOPED_TRACE(text);
    Input input = MustLoad(text);
    const auto outcome = cham::Run(input.program, {.limits = {.max_heating = 8}, .max_steps = 3});
    if (!outcome.ok()) continue;
    const std::string printed = PrintConfiguration(input.program, outcome->configuration.value());
    const std::string again = FirstConfiguration(MustLoad(text, "t.cham", {.init = printed}));
    if (has_names) {
      EXPECT_EQ(WithoutOrder(again), WithoutOrder(printed)) << printed << "\n" << again;
    } else {
      EXPECT_EQ(again, printed);
    }
  }
}

TEST(RoundTripTest, OneMoleculeInBracesIsNotTakenForAProcess) {
  const auto first = [](const std::string& text, const char* path, const char* init) {
    return FirstConfiguration(MustLoad(text, path, {.init = init}));
  };
  EXPECT_EQ(first("import sccs", "t.cham", "{<a>.0}"), "{<a>.0}");
  EXPECT_EQ(first("A = a.0;", "t.sccs", "{<a>.0}"), "{<a>.0}");
  EXPECT_EQ(first("import sccs", "t.cham", "<a>.0"), "{{<a>.0}^•}");
  EXPECT_EQ(first("import tccs", "t.cham", "{a.0}"), "P(t1) ⊢ {(a.0)^t1}");
}

TEST(RoundTripTest, AnActionMayBeSpeltLikeAWordOfTheCham) {
  for (const char* path : {"t.ccs", "t.tccs", "t.sccs"}) {
    for (const std::string action : {"new", "new?", "one", "nil", "tau"}) {
      const std::string text = "A = z." + action + ".A;";
      Input input = MustLoad(text, path);
      input.program.initial = cham::Run(input.program, {.max_steps = 1}).value().configuration;
      const std::string printed = FirstConfiguration(input);
      EXPECT_EQ(FirstConfiguration(MustLoad(text, path, {.init = printed})), printed);
    }
  }
}

class ProcessRoundTripTest : public testing::TestWithParam<std::string> {};

TEST_P(ProcessRoundTripTest, WhatIsPrintedBehavesTheSame) {
  const std::string& calculus = GetParam();
  const std::string path = "t." + (calculus == "ccs-minus" ? "ccs" : calculus);
  int compared = 0;
  for (uint64_t seed = 0; seed < Seeds(30); ++seed) {
    const std::string text = RandomProcessText(seed, calculus);
    const uint64_t steps = seed % 3;
    Input input = MustLoad(text, path, {.cham = calculus});
    const std::string cooled = CooledProcess(input, steps);
    input.program.initial = cham::Run(input.program, {.max_steps = steps}).value().configuration;
    const std::string configuration = FirstConfiguration(input);
    const std::optional<Lts> expected = SmallSystem(input);
    if (!expected) continue;

    std::string extended = text;
    extended.append("\nCooled = ").append(cooled);
    Input copies[] = {MustLoad(text, path, {.cham = calculus, .init = cooled}),
                      MustLoad(text, path, {.cham = calculus, .init = configuration}),
                      MustLoad(extended, path, {.cham = calculus, .process = "Cooled"})};
    for (Input& copy : copies) {
      const Lts found =
          Explore(copy.program, {.max_states = 5'000, .keeps_transitions = true}).value().lts;
      EXPECT_TRUE(Bisimilar(found, *expected)) << extended << "\n" << configuration;
    }
    ++compared;
  }
  EXPECT_GE(compared, 10);
}

INSTANTIATE_TEST_SUITE_P(Calculi, ProcessRoundTripTest,
                         testing::Values("ccs", "ccs-minus", "tccs", "sccs"));

}  // namespace
}  // namespace cham
