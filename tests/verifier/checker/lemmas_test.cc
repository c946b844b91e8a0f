// The parts of the checker whose mistakes a whole certificate would show only by luck.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <vector>

#include "tests/support/load.h"
#include "verifier/checker/coverage.h"
#include "verifier/checker/match.h"
#include "verifier/checker/rule_listing.h"
#include "verifier/checker/steps.h"

namespace cham::checker {
namespace {

using ::testing::HasSubstr;

TEST(CheckerCoverageTest, WhatNoLemmaListsIsOutsideAll) {
  const Input input = MustLoad("mol a(Int)  heat h: a(I) -> a(I)");
  const Survey declarations(input.program.cham);
  const auto novel = [](const Rule& rule) {
    return Apply(static_cast<Op>(200), kBoolSort, {rule.left});
  };
  const std::vector<std::function<void(Rule&)>> novelties = {
      [&](Rule& rule) { rule.guards.push_back(novel(rule)); },
      [&](Rule& rule) { rule.label = novel(rule); },
      [&](Rule& rule) { rule.right.args.push_back(novel(rule)); },
      [&](Rule& rule) { rule.left.args.push_back(novel(rule)); },
      [&](Rule& rule) { rule.inhibitors.push_back({rule.left, {novel(rule)}}); },
      [&](Rule& rule) { rule.comprehensions.push_back({{}, {novel(rule)}}); },
      [](Rule& rule) { rule.tree_actions.push_back({static_cast<TreeAction::Kind>(200)}); },
      [](Rule& rule) { rule.kind = static_cast<RuleKind>(200); }};
  for (int i = 0; i <= static_cast<int>(Lemma::kEmbedding); ++i) {
    const auto lemma = static_cast<Lemma>(i);
    EXPECT_EQ(declarations.With(input.program.cham.rules[0]).GapIn(lemma), "");
    for (const auto& add : novelties) {
      Rule rule = input.program.cham.rules[0];
      add(rule);
      EXPECT_THAT(declarations.With(rule).GapIn(lemma), HasSubstr("`h` has ")) << i;
    }
  }
}

TEST(CheckerCoverageTest, PeaksNeedAConstructorForEachMoleculeOfAPattern) {
  const Input input = MustLoad("mol a  heat h: a -> {}");
  Rule rule = input.program.cham.rules[0];
  rule.left.args[0] = BareVariable(rule.AddVariable("M", kMoleculeSort), kMoleculeSort);
  EXPECT_EQ(Survey(input.program.cham).With(rule).GapIn(Lemma::kIndependence),
            "`h` has a variable for a molecule in a pattern, which the independence lemma does not "
            "cover");
}

TEST(CheckerMatchTest, AMemberOfAPatternThatIsNoConstructorMayBeAnyMolecule) {
  const Input input = MustLoad("mol x, cell(Solution)");
  Watchdog watchdog;
  Algebra algebra(input.program.cham, watchdog);
  const Term x = algebra.Leaf(Shape::kConstructor, kMoleculeSort, kFirstDeclaredSymbol);
  const Term cell = algebra.Make(
      {Shape::kConstructor, kMoleculeSort, kFirstDeclaredSymbol + 1, {algebra.Solution({x})}});
  const Term around = algebra.Make(
      {Shape::kContext,
       kMoleculeSort,
       0,
       {algebra.Leaf(Shape::kVariable, kInternalSort, 1, "Around"), algebra.Solution({x})}});
  const Term unfolded = algebra.Apply(
      Op::kUnfold, {algebra.Leaf(Shape::kVariable, kCallSort, 2, "C")}, kMoleculeSort);
  for (const Term member : {x, around, unfolded}) {
    const Fits fits =
        Match(algebra, algebra.Solution({member}), algebra.Solution({cell}), Shape::kLocal);
    EXPECT_TRUE(fits.found.empty());
    EXPECT_EQ(fits.exhaustive, member == x) << member->text;
  }
}

// Why the peaks of the cham cannot be listed, or nothing.
std::string GapInPeaks(const Cham& cham) {
  Watchdog watchdog;
  try {
    ProofContext::Argue(cham, watchdog, [](ProofContext& context) {
      context.ForEachCase(/*with_reactions=*/true, [](const Case&) {});
    });
  } catch (const Uncovered& gap) {
    return gap.what();
  }
  return "";
}

// The loader refuses such rules too, so their guards are dropped after it has seen them.
TEST(CheckerScopeTest, NoProofIsAboutARuleThatLetsANameEscape) {
  for (const std::string rule :
       {"scope({K}, {a(N)}) -> scope({K}, {}), a(N) if fresh(K, N)",
        "scope({K}, {a(N)}), ...b(N) -> scope({K}, {}), a(N) if fresh(K, N)",
        "scope({K}, {...a(N)}) -> scope({K}, {}), ...a(N) if fresh(K, {...a(N)})",
        "scope(X, {a(N)}) -> named(N, X, {}) if fresh(X, N)",
        "p(lam(X, N)) -> scope({X}, {}), a(N) if fresh(X, N)",
        "scope(X, S) -> ...S if fresh(X, S)"}) {
    SCOPED_TRACE(rule);
    const Input input = MustLoad(
        "mol scope(binds Names, Solution), named(Name, binds Names, Solution), a(Name), b(Name)"
        "  sort T = lam(binds Name, Name)  mol p(T)  heat out: " +
        rule);
    Cham cham = input.program.cham;
    EXPECT_EQ(GapInPeaks(cham), "");
    cham.rules[0].guards.clear();
    EXPECT_EQ(GapInPeaks(cham), "`out` may take a name out of its binder");
  }
}

// The definitions of a counterexample are text, and could replace an imported declaration.
TEST(CheckerListingTest, TheExactOneTellsApartWhatIsSpeltAlike) {
  const auto cham = [](const std::string& marker) {
    return MustLoad("sort L = l(Name)  sort P = z | r(binds Names of " + marker +
                    ", L, P)  mol m(P)")
        .program.cham;
  };
  EXPECT_EQ(Listing(cham("L")), Listing(cham("repeated L")));
  EXPECT_NE(Listing(cham("L"), Detail::kExact), Listing(cham("repeated L"), Detail::kExact));
}

}  // namespace
}  // namespace cham::checker
