// The declarations of a `.cham` file, and what is refused in them.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <string>

#include "tests/runtime/syntax/reading.h"

namespace cham {
namespace {

TEST(ChamReaderTest, RefusesBadDeclarations) {
  ExpectRefusals("test.cham", "",
                 {
                     {"‸", "expected a declaration"},
                     {"cham‸", "the name of the cham, but the text ends"},
                     {"mol a\n‸cham late", "`cham` comes first"},
                     {"mol a ‸b", "expected `,` or a declaration, but found `b`"},
                     {"mol a,\n‸init a", "found `init`"},
                     {"mol ‸Big", "starts with a small letter"},
                     {"mol a, ‸a", "declared twice"},
                     {"mol a(Int‸", "expected `,` or `)`"},
                     {"mol a(Tag, ‸Tag)", "only one"},
                     {"mol a(‸Names)", "write `binds Names`"},
                     {"mol a(‸String)", "is not a sort; there are Int, "},
                     {"sort ‸nat = z", "starts with a capital"},
                     {"sort ‸Int = z", "is built in"},
                     {"sort N = z‸, s(N)", "expected `|` or a declaration"},
                     {"sort N = ‸s(N) ac", "needs two arguments of its own sort"},
                     {"mol a\ninit a\ninit ‸a", "a second `init`"},
                     {"mol a\nreact a ‸-> a", "expected `:` after the rule's name, but found `->`"},
                     {"def ‸A = 0", "a constructor that takes a `Call`"},
                 });
}

TEST(ChamReaderTest, RefusesIllSortedTerms) {
  ExpectRefusals("test.cham",
                 "sort Nat = z | s(Nat)\nmol num(Int), count(Nat), cell(Solution), stop\n",
                 {
                     {"init ‸num", "takes 1 argument, but has 0"},
                     {"init ‸z", "gives a Nat, but a molecule is expected"},
                     {"init count(‸0)", "is an Int, but a Nat is expected"},
                     {"init num(‸X)", "can stand only in a rule"},
                     {"init num(‸9223372036854775808)", "does not fit in 64 bits"},
                     {"init num(1 ‸/ 0)", "division by zero"},
                     {"init cell({‸...R})", "stands only in a rule"},
                     {"react r: num(X) -> count(‸X)", "`X` is an Int, but a Nat is expected"},
                     {"react r: num(X) -> num(‸Y)", "`Y` is not bound"},
                     {"react r: num(X) -> {} if ‸X", "a Bool is expected"},
                     {"react r: cell({...R}) -> ‸R", "write `...R`"},
                     {"react r: stop -> {} unless ‸{stop}", "without braces"},
                     {"heat h: stop -> {} label ‸1", "only a reaction has a label"},
                     {"react r: stop -> {} with ‸remove", "`remove` takes 1 tag"},
                 });
}

TEST(ChamReaderTest, SuggestsTheNearName) {
  ExpectRefusals("test.cham", "mol number(Int)\nfun twice(Int): Int\n",
                 {
                     {"init ‸nubmer(1)", "did you mean `number`?"},
                     {"mol b(‸int)", "did you mean `Int`?"},
                     {"‸raect r: b -> b", "did you mean `react`?"},
                     {"eq ‸twise(X) = X", "did you mean `twice`?"},
                     {"react r: number(Count) -> number(‸Cuont)", "did you mean `Count`?"},
                     {"react r: number(X) -> {} with ‸comit(X)", "did you mean `commit`?"},
                 });
}

TEST(ChamReaderTest, AdvisesOnTheHabitsOfOtherLanguages) {
  ExpectRefusals("test.cham", "mol a(Int), b\n",
                 {
                     {"react r: a(X) -> b if X ‸= 1", "write `==`"},
                     {"react r: a(X) -> b if X ‸≥ 1", "write `>=`"},
                     {"react r: a(X) -> b if X > 1‸, X < 3", "write `&&`"},
                     {"react r: a(X) -> b if X > 1 ‸or X < 0", "write `||`"},
                     {"react r: a(X) -> b ‸when X > 1", "starts with `if`"},
                     {"react r: a(‸x) -> b", "a variable starts with a capital"},
                     {"react r: b ‸+ b -> b", "write `,` between molecules"},
                     {"react r: b ->\n‸init b", "write `{}`"},
                     {"react r: b -> ‸water", "needs a `mol`"},
                     {"‸rule r: b -> b", "`heat`, `clean` or `react`"},
                     {"init b‸;", "needs nothing to end it"},
                     {"‸// note", "a comment starts with `#`"},
                     {"init b /‸/ note", "a comment starts with `#`"},
                 });
}

TEST(ChamReaderTest, KeywordsBeyondTheCoreAreNames) {
  for (const char* word :
       {"ac",     "active", "alone",    "at",     "binds",  "branch",  "collapse",
        "commit", "cool",   "dead",     "def",    "drop",   "empty",   "eq",
        "false",  "fork",   "fresh",    "fun",    "import", "inverse", "label",
        "left",   "new",    "parallel", "prec",   "remove", "resolve", "right",
        "start",  "top",    "true",     "unfold", "unit",   "with"}) {
    const std::string bare = fmt::format(
        "cham {0}\nmol {0}, done\nreact {0}: {0} -> done unless done\n"
        "heat again: done, {0}, {0} -> {0}, done\ninit {0}, {0}, {0}",
        word);
    EXPECT_EQ(LastConfiguration(MustLoad(bare)), fmt::format("{{{}, done}}", word));
    const std::string applied = fmt::format(
        "sort S = {0}\nmol box(S), {0}(Int)\n"
        "react {0}: {0}(X), box({0}) -> {0}(X + 1) if X > 0\ninit {0}(1), box({0})",
        word);
    EXPECT_EQ(LastConfiguration(MustLoad(applied)), fmt::format("{{{}(2)}}", word));
  }
}

TEST(ChamReaderTest, AChamMayBeNamedAfterAKeyword) {
  EXPECT_EQ(MustLoad("cham sort\nsort S = s\nmol a(S)").program.cham.name, "sort");
  EXPECT_FALSE(LoadText("test.cham", "cham\nsort S = s").ok());
}

TEST(ChamReaderTest, EmptyBracketsMeanNoArguments) {
  EXPECT_EQ(FirstConfiguration(MustLoad("mol a()\ninit a(), a")), "{a, a}");
}

TEST(ChamReaderTest, CountsCopies) {
  EXPECT_EQ(LastConfiguration(MustLoad("mol h, o, w, c(Solution)\nreact r: h × 2, o -> w\n"
                                       "init h × 5, o × 2, w × 0, c({o × 2})")),
            "{h, w, w, c({o, o})}");
  EXPECT_EQ(FirstConfiguration(MustLoad("mol pair(Int, Int) \"_ × _\"\ninit 2 × 3")), "{2 × 3}");
  ExpectRefusals("test.cham", "mol a, n(Int)\n",
                 {{"init a × ‸99999999999", "at most 10000000 symbols"},
                  {"react r: n(X) -> a × ‸X", "takes a plain number"},
                  {"init n(2 ‸× 3)", "directly in a solution"}});
}

TEST(ChamReaderTest, InitFromOutsideReplacesTheFiles) {
  EXPECT_EQ(FirstConfiguration(MustLoad("mol a, b\ninit a", "t.cham", {.init = "b, b"})), "{b, b}");
  EXPECT_THAT(LoadError("mol a", "t.cham", {.init = "a, c"}), testing::StartsWith("--init:1:4: "));
}

TEST(ChamReaderTest, RefusesBadConfigurations) {
  ExpectRefusals("test.cham", "import tccs\ndef Echo(x) = x.Echo(x)\n",
                 {
                     {"init ‸C(a) ⊢ {0^a}", "has a `P` at its root"},
                     {"init P(‸a, a) ⊢ {0^a}", "has `a` twice"},
                     {"init 0^a, 0^‸a", "two molecules have the tag"},
                     {"init a.‸Echo", "takes 1 name, but has 0"},
                     {"init a.‸Ehco(a)", "did you mean `Echo`?"},
                     {"init 0 \\ {a, ‸a}", "bound twice"},
                     {"def ‸A = A | 0", "unguarded"},
                 });
}

}  // namespace
}  // namespace cham
