#include "runtime/term/term_table.h"

#include <gtest/gtest.h>

#include <array>
#include <map>
#include <set>
#include <vector>

#include "tests/runtime/term/term_fixture.h"
#include "tests/support/random_rule.h"
#include "tests/support/seeds.h"

namespace cham {
namespace {

using TermTableTest = TermFixture;

TEST_F(TermTableTest, ProductsHaveOneIdExactlyIfTheirExponentsAgree) {
  using Exponents = std::array<int, 3>;
  std::vector<std::pair<TermId, Exponents>> made = {{Make("one"), {0, 0, 0}},
                                                    {Make("gen", {0}), {1, 0, 0}},
                                                    {Make("gen", {1}), {0, 1, 0}},
                                                    {Make("gen", {2}), {0, 0, 1}}};
  std::map<Exponents, TermId> ids;
  std::map<TermId, Exponents> meanings;
  Luck luck(1);
  for (uint64_t i = 0; i < Seeds(3'000); ++i) {
    auto [term, exponents] = luck.Among(made);
    const auto [other, more] = luck.Among(made);
    const bool inverts = luck.Percent(30);
    term = inverts ? Make("inverse", {term}) : Make("times", {term, other});
    for (size_t g = 0; g < exponents.size(); ++g) {
      exponents[g] = inverts ? -exponents[g] : exponents[g] + more[g];
    }
    ASSERT_EQ(ids.try_emplace(exponents, term).first->second, term);
    ASSERT_EQ(meanings.try_emplace(term, exponents).first->second, exponents);
    if (terms.arity(term) < 6) made.emplace_back(term, exponents);
  }
  EXPECT_GT(ids.size(), 100);
}

TEST_F(TermTableTest, AnOperatorWithoutAUnitOnlyFlattensAndSorts) {
  const TermId x = Make("gen", {0});
  const TermId y = Make("inverse", {x});
  const TermId one = Make("one");
  EXPECT_EQ(Make("both", {Make("both", {x, y}), one}), Make("both", {y, Make("both", {one, x})}));
  EXPECT_EQ(terms.arity(Make("both", {Make("both", {x, y}), one})), 3);
  EXPECT_NE(Make("both", {x, x}), x);
}

TEST_F(TermTableTest, WithArgumentTakesASolutionOfAnyWidth) {
  const TermId loop = Make("arc", {Private(0), Private(0)});
  const TermId arc = Make("arc", {Private(0), Private(1)});
  std::vector<Value> molecules(3 * kMaxArity, loop);
  const TermId changed = terms.WithArgument(Solution(molecules), 0, arc);
  molecules.back() = arc;
  EXPECT_EQ(changed, Solution(molecules));
}

TEST_F(TermTableTest, CollectKeepsWhatIsReachedOrPinnedAndFreesTheRest) {
  const TermId pinned = Make("gen", {-1});
  const size_t pinned_limit = terms.id_limit();
  const size_t at_first = terms.size();
  const auto pair = [&](Value n) { return Make("both", {Make("gen", {n}), pinned}); };
  Luck luck(2);
  std::map<Value, TermId> kept;
  for (int round = 0; round < 30; ++round) {
    for (int i = 0; i < 100; ++i) {
      const Value n = luck.Below(10'000);
      kept[n] = pair(n);
    }
    std::erase_if(kept, [&](const auto&) { return luck.Percent(60); });
    std::vector<TermId> roots;
    roots.reserve(kept.size());
    for (const auto& [n, term] : kept) roots.push_back(term);
    terms.Collect(roots, pinned_limit);
    for (const auto& [n, term] : kept) ASSERT_EQ(pair(n), term);
    ASSERT_EQ(terms.size(), at_first + 2 * kept.size());
  }
  EXPECT_EQ(Make("gen", {-1}), pinned);
  EXPECT_LT(terms.id_limit(), at_first + 500);
}

}  // namespace
}  // namespace cham
