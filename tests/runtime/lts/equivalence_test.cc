#include "runtime/lts/equivalence.h"

#include <gtest/gtest.h>

#include <atomic>
#include <set>
#include <sstream>

#include "runtime/lts/dot.h"
#include "runtime/lts/graph.h"
#include "runtime/lts/reduce.h"
#include "runtime/syntax/lts/formula_parser.h"
#include "runtime/syntax/lts/formula_printer.h"
#include "tests/runtime/lts/definitions.h"

namespace cham {
namespace {

std::optional<Difference> Compare(const Lts& left, const Lts& right, Equivalence by) {
  Watchdog watchdog;
  return FindDifference(left, right, by, watchdog).value();
}

// Its steps take the labels in turn.
Lts Chain(StateId length, const std::vector<std::string>& labels) {
  Lts chain{.states = length + size_t{1}, .labels = labels};
  for (StateId state = 0; state < length; ++state) {
    chain.transitions.push_back({state, static_cast<LabelId>(state % labels.size()), state + 1});
  }
  return chain;
}

class EquivalenceTest : public testing::TestWithParam<int> {};

TEST_P(EquivalenceTest, AgreesWithItsDefinitionAndPrintsATrueFormula) {
  const auto by = static_cast<Equivalence>(GetParam());
  std::mt19937 random(GetParam());
  int verdicts[2] = {};
  for (int round = 0; round < 400; ++round) {
    const Lts left = RandomLts(random, 8);
    const Lts right = round % 4 == 0 ? RandomLts(random, 8) : Mutated(left, random);
    SCOPED_TRACE(AutText(left) + AutText(right));
    const std::optional<Difference> difference = Compare(left, right, by);
    ASSERT_EQ(!difference, EquivalentByDefinition(left, right, by));
    ++verdicts[difference ? 0 : 1];
    if (!difference) continue;
    const std::string text = PrintFormula(difference->formulas, difference->formula);
    Formulas read;
    const FormulaId formula = ParseFormula("", text, read).value();
    ASSERT_EQ(MeaningByDefinition(left, read, formula) & 1, 1) << text;
    ASSERT_EQ(MeaningByDefinition(right, read, formula) & 1, 0) << text;
  }
  EXPECT_GT(std::min(verdicts[0], verdicts[1]), 40);
}

INSTANTIATE_TEST_SUITE_P(Each, EquivalenceTest, testing::Range<int>(0, kEquivalenceNames.size()));

class QuotientTest : public testing::TestWithParam<std::pair<Bisimilarity, Equivalence>> {};

TEST_P(QuotientTest, HasTheClassesOfTheDefinitionAndTheSameBehaviour) {
  const auto [by, equivalence] = GetParam();
  std::mt19937 random(1);
  Watchdog watchdog;
  for (int round = 0; round < 300; ++round) {
    const Lts lts = Mutated(RandomLts(random, 12), random);
    SCOPED_TRACE(AutText(lts));
    const std::vector<StateSet> classes = EquivalentByDefinition(lts, equivalence);
    std::set<std::tuple<StateSet, LabelId, StateSet>> steps;
    for (const auto [source, label, target] : lts.transitions) {
      const bool inert = lts.labels[label] == "tau" && classes[source] == classes[target];
      if (!inert || by == Bisimilarity::kStrong) {
        steps.emplace(classes[source], label, classes[target]);
      }
    }
    const Lts quotient = Reduce(lts, by, watchdog).value();
    ASSERT_EQ(quotient.states, std::set(classes.begin(), classes.end()).size());
    ASSERT_EQ(quotient.transitions.size(), steps.size());
    ASSERT_TRUE(EquivalentByDefinition(lts, quotient, equivalence));
  }
}

INSTANTIATE_TEST_SUITE_P(Each, QuotientTest,
                         testing::Values(std::pair(Bisimilarity::kStrong, Equivalence::kStrong),
                                         std::pair(Bisimilarity::kBranching,
                                                   Equivalence::kBranching),
                                         std::pair(Bisimilarity::kWeak, Equivalence::kWeak)));

TEST(LongChainTest, IsToldFromALongerOneByAFormulaThatReadsBack) {
  const Lts shorter = Chain(50'000, {"a", "tau"});
  const Lts longer = Chain(50'002, {"a", "tau"});
  for (const Equivalence by :
       {Equivalence::kStrong, Equivalence::kBranching, Equivalence::kWeak, Equivalence::kTrace}) {
    const Difference difference = Compare(shorter, longer, by).value();
    const std::string text = PrintFormula(difference.formulas, difference.formula);
    Formulas read;
    const FormulaId formula = ParseFormula("", text, read).value();
    EXPECT_EQ(PrintFormula(read, formula), text);
  }
}

TEST(LongChainTest, OfSilentStepsWithAnExitFromEachHasNothingToMerge) {
  Lts lts = Chain(50'000, {"tau"});
  for (StateId state = 0; state < lts.states; ++state) {
    lts.labels.push_back(std::to_string(state));
    lts.transitions.push_back({state, state + 1, state});
  }
  SortTransitions(lts);
  Watchdog watchdog;
  EXPECT_EQ(Reduce(lts, Bisimilarity::kBranching, watchdog).value().states, lts.states);
}

TEST(StoppedComparisonTest, GivesNoResult) {
  const std::atomic<bool> interrupt = true;
  const Lts lts = Chain(10, {"a", "tau"});
  for (size_t by = 0; by < kEquivalenceNames.size(); ++by) {
    Watchdog watchdog({.interrupt = &interrupt});
    EXPECT_FALSE(
        FindDifference(lts, Chain(3, {"b"}), static_cast<Equivalence>(by), watchdog).value());
    EXPECT_EQ(watchdog.stop(), Stop::kInterrupted);
    EXPECT_FALSE(Reduce(lts, static_cast<Bisimilarity>(by % 3), watchdog));
  }
}

TEST(DotTest, KeepsLabelsAsText) {
  std::ostringstream out;
  WriteDot(Chain(1, {R"("];\N&lt;)"}), out);
  EXPECT_NE(out.str().find(R"(0 -> 1 [label="\"];\\N&amp;lt;"];)"), std::string::npos);
}

}  // namespace
}  // namespace cham
