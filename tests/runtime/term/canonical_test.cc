#include "runtime/term/canonical.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include "tests/runtime/term/term_fixture.h"
#include "tests/support/random_rule.h"
#include "tests/support/seeds.h"

namespace cham {
namespace {

// A directed multigraph is a scope: its vertices are the names, and its arcs the molecules.
class CanonicalTest : public TermFixture {
 protected:
  using Arcs = std::vector<std::pair<int, int>>;

  static std::vector<int> Identity(int size) {
    std::vector<int> names(size);
    std::iota(names.begin(), names.end(), 0);
    return names;
  }

  static std::vector<int> Shuffled(int size, Luck& luck) {
    std::vector<int> names = Identity(size);
    for (int i = 1; i < size; ++i) std::swap(names[i], names[luck.Below(i + 1)]);
    return names;
  }

  // Refinement cannot tell the vertices of these apart, whatever the lengths.
  static Arcs Cycles(const std::vector<int>& lengths) {
    Arcs arcs;
    for (const int length : lengths) {
      const auto first = static_cast<int>(arcs.size());
      for (int i = 0; i < length; ++i) arcs.emplace_back(first + i, first + (i + 1) % length);
    }
    return arcs;
  }

  TermId Graph(const Arcs& arcs, const std::vector<int>& numbers) {
    std::vector<Value> names(numbers.begin(), numbers.end());
    for (Value& name : names) name = Private(name);
    std::vector<Value> molecules;
    molecules.reserve(arcs.size());
    for (const auto& [from, to] : arcs) molecules.push_back(Make("arc", {names[from], names[to]}));
    return Scope(names, molecules);
  }

  static Arcs LeastRenaming(const Arcs& arcs, int size) {
    std::vector<int> names = Identity(size);
    Arcs least;
    do {
      Arcs renamed = arcs;
      for (auto& arc : renamed) arc = {names[arc.first], names[arc.second]};
      std::ranges::sort(renamed);
      if (least.empty() || renamed < least) least = renamed;
    } while (std::ranges::next_permutation(names).found);
    return least;
  }

  void ExpectClassesOfBruteForce(const Arcs& arcs, int size, Luck& luck) {
    const Arcs least = LeastRenaming(arcs, size);
    const TermId canonical = Canonical(terms, Graph(arcs, Shuffled(size, luck)));
    ASSERT_EQ(Canonical(terms, Graph(least, Identity(size))), canonical);
    ASSERT_EQ(classes_.try_emplace(canonical, least).first->second, least);
    ASSERT_EQ(Canonical(terms, canonical), canonical);
  }

 private:
  std::map<TermId, Arcs> classes_;
};

TEST_F(CanonicalTest, AgreesWithBruteForceOnRandomGraphs) {
  for (uint64_t seed = 0; seed < Seeds(300); ++seed) {
    Luck luck(seed);
    Arcs arcs(1 + luck.Below(5));
    for (auto& arc : arcs) arc = {luck.Below(4), luck.Below(4)};
    ASSERT_NO_FATAL_FAILURE(ExpectClassesOfBruteForce(arcs, 4, luck)) << "seed " << seed;
  }
}

TEST_F(CanonicalTest, AgreesWithBruteForceOnRegularGraphs) {
  for (uint64_t seed = 0; seed < Seeds(60); ++seed) {
    Luck luck(seed);
    Arcs arcs;
    for (int layer = luck.Below(2); layer < 2; ++layer) {
      const std::vector<int> targets = Shuffled(5, luck);
      for (int from = 0; from < 5; ++from) arcs.emplace_back(from, targets[from]);
    }
    ASSERT_NO_FATAL_FAILURE(ExpectClassesOfBruteForce(arcs, 5, luck)) << "seed " << seed;
  }
}

TEST_F(CanonicalTest, TellsApartWhatRefinementCannot) {
  Luck luck(1);
  const auto of = [&](const std::vector<int>& lengths) {
    return Canonical(terms, Graph(Cycles(lengths), Shuffled(24, luck)));
  };
  EXPECT_EQ(of({3, 4, 5, 12}), of({12, 5, 3, 4}));
  EXPECT_EQ(of({24}), of({24}));
  EXPECT_NE(of({12, 12}), of({24}));
  EXPECT_NE(of({6, 6, 12}), of({6, 7, 11}));
}

// Given to nauty as one graph, this would outlast the test's time limit.
TEST_F(CanonicalTest, TakesThousandsOfCopiesOfOneProcess) {
  Luck luck(1);
  const Arcs arcs = Cycles(std::vector(3'000, 2));
  EXPECT_TRUE(
      EqualUpToRenaming(terms, Graph(arcs, Identity(6'000)), Graph(arcs, Shuffled(6'000, luck))));
}

TEST_F(CanonicalTest, RenamesTagsInTheTreeAndTheSolutionAlike) {
  const auto configuration = [&](Value a, Value b, Value c, Value on_x) {
    const auto leaf = [&](Value tag) { return terms.Make(kLeafSymbol, {tag}); };
    const TermId choice = terms.Make(kChoiceNodeSymbol, {leaf(a), leaf(b)});
    const TermId tree = terms.Make(kParallelNodeSymbol, {choice, leaf(c)});
    const TermId solution = Solution({Make("held", {terms.FreeName("x"), on_x})});
    return Canonical(terms, terms.Make(kConfigurationSymbol, {tree, solution}));
  };
  EXPECT_EQ(configuration(1, 2, 3, 1), configuration(7, 5, 6, 5));
  EXPECT_NE(configuration(1, 2, 3, 1), configuration(1, 2, 3, 3));
  EXPECT_NE(configuration(1, 2, 3, 1), configuration(1, 2, 3, kInactiveTag));
}

TEST_F(CanonicalTest, LeavesAloneTheNamesThatAreBoundOutside) {
  const auto scope = [&](Value inner, Value outer) {
    return Scope({Private(inner)}, {Make("arc", {Private(inner), Private(outer)})});
  };
  EXPECT_TRUE(EqualUpToRenaming(terms, scope(0, 1), scope(2, 1)));
  EXPECT_FALSE(EqualUpToRenaming(terms, scope(0, 1), scope(1, 0)));
}

}  // namespace
}  // namespace cham
