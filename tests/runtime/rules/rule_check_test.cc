#include "runtime/rules/rule_check.h"

#include <gtest/gtest.h>

#include <string>

#include "tests/support/load.h"

namespace cham {
namespace {

constexpr char kCheckedSignature[] = R"(
sort Proc = nil | call(Call) | use(Name) | par(Proc, Proc) | wait(frozen Proc)
          | lam(binds Name, Proc) | res(binds Names, Proc)
mol a, b, p(Int), q(Int), n(Name), run(Proc), bag(Solution), scope(binds Names, Solution), t(Tag)
fun same(Name): Name
fun f(Proc): Int
)";

// `$` marks where the error must point.
void ExpectRefused(std::string line, const std::string& reason) {
  const size_t column = line.find('$');
  line.erase(column, 1);
  const std::string message(LoadText("t.cham", kCheckedSignature + line).status().message());
  EXPECT_TRUE(message.starts_with("t.cham:7:" + std::to_string(column + 1) + ": ") &&
              message.find(reason) != std::string::npos)
      << line << "\nshould be refused at column " << column + 1 << " with: " << reason
      << "\nbut gives: " << message;
}

std::string Repeated(const std::string& text, int times) {
  return times == 0 ? "" : text + Repeated(text, times - 1);
}

TEST(RuleCheck, RefusesVariablesWithoutAValue) {
  ExpectRefused("react r: p(Count) -> p($Cuont)", "not bound");
  ExpectRefused("react r: p(Count) -> p($Cuont)", "did you mean `Count`?");
  ExpectRefused("react r: p(I) -> a if $J > 0", "`J` is not bound");
  ExpectRefused("react r: p($I + 1) -> a", "`I` is not bound");
  ExpectRefused("react r: a -> p($_)", "`_` can stand only in a pattern");
  ExpectRefused("react r: a -> p($I) unless q(I)", "`I` is not bound");
  ExpectRefused("react r: a -> b label $I", "`I` is not bound");
  ExpectRefused("eq f(nil) = $I", "`I` is not bound");
}

TEST(RuleCheck, RefusesPatternsThatNoPlanEnumerates) {
  ExpectRefused("react r: bag({...R, ...$S}) -> a", "only one rest");
  ExpectRefused("react r: run(res(${N, ...X}, P)) -> a", "all the names of this binder");
  ExpectRefused("react r: a -> b unless $...p(I)", "it takes no `...`");
  ExpectRefused("react r: a -> b unless M if $M != b", "cannot test a whole molecule");
  ExpectRefused("eq f($lam(X, P)) = 0", "an equation cannot use solutions, binders or `...`");
}

TEST(RuleCheck, KeepsComprehensionsToThemselves) {
  ExpectRefused("react r: ...bag(${a}) -> a", "cannot look inside a solution");
  ExpectRefused("react r: ...p(I), ...q($I) -> a", "cannot share `I`");
  ExpectRefused("react r: ...p(I) -> a unless q($I)", "cannot share `I`");
  ExpectRefused("react r: ...p(I) -> q($I)", "needs a `...` of its own");
  ExpectRefused("react r: ...p(I) -> ...bag({$...q(I)})", "cannot stand inside another");
  ExpectRefused("react r: ...p(I) -> a if I > (0 + $...I)", "only over an earlier");
  ExpectRefused("react r: ...p(I), ...q(J) -> a if I > (0 + $...J)", "only over an earlier");
  ExpectRefused("react r: bag({...p(I)}), ...q(J) -> a if false || $...I == J", "same solution");
  ExpectRefused("react r: a -> $...b", "needs a variable from a comprehension");
  ExpectRefused("react r: bag(S), ...n(N) -> a if fresh(N, $S)", "cannot test an outer solution");
}

TEST(RuleCheck, KeepsNamesInsideTheirBinders) {
  ExpectRefused("react r: scope(X, S) -> ...$S", "add the guard `fresh(X, S)`");
  ExpectRefused("react r: run(lam(N, P)) -> run($P)", "add the guard `fresh(N, P)`");
  ExpectRefused("react r: run(lam(N, P)) -> n($N)", "stands outside its binder");
  ExpectRefused("react r: n(N) -> run(lam($N, nil))", "would capture it");
  ExpectRefused("react r: scope(X, S), scope($X, T) -> a", "is bound twice");
  ExpectRefused("react r: scope(X, {}) -> scope(X, {}), scope($X, {})", "is bound twice");
  ExpectRefused("react r: n(N) -> run($lam(same(N), nil))", "must be variables");
}

TEST(RuleCheck, KeepsEachTagOnOneMolecule) {
  ExpectRefused("react r: t(A), t($A) -> a", "is matched twice");
  ExpectRefused("react r: t(A) -> a unless t($A)", "is matched twice");
  ExpectRefused("react r: t(A) -> t(A), t($A)", "is used twice");
  ExpectRefused("react r: bag(S) -> bag(S), bag($S)", "is used twice");
  ExpectRefused("react r: t(A), ...p(I) -> ...t($A)", "is used twice");
  ExpectRefused("react r: t(A) -> t($A) with fork(A, B, C)", "is used twice");
  ExpectRefused("react r: t(A) -> a with fork(A, B, $B)", "needs a new variable");
  ExpectRefused("react r: t(A) -> a with fork(A, B, C), commit($B)", "is not bound");
}

TEST(RuleCheck, StatesItsLimits) {
  ExpectRefused("react $r: a" + Repeated(", a", kMaxLeftCopies) + " -> a", "1000 with copies");
  ExpectRefused("react $r: a" + Repeated(", b, a", kMaxLeftMolecules / 2) + " -> a", "at most 64");
  ExpectRefused("react r: K, L, M, $N -> a", "more than 4096 forms");
  const std::string widest = "react r: a" + Repeated(", a", kMaxLeftCopies - 1) + " -> a";
  EXPECT_EQ(MustLoad(kCheckedSignature + widest).program.cham.rules.size(), 1);
}

TEST(RuleCheck, GivesEachGuardToThePatternWhoseVariablesItTests) {
  const Input input =
      MustLoad(std::string(kCheckedSignature) +
               "react r: p(I), ...q(J) -> a unless p(K) if I > 0 && J > I && K < I");
  const Rule& rule = input.program.cham.rules.at(0);
  EXPECT_EQ(rule.guards.size(), 1);
  EXPECT_EQ(rule.comprehensions.at(0).guards.size(), 1);
  EXPECT_EQ(rule.inhibitors.at(0).guards.size(), 1);
}

TEST(Definitions, ACycleOfCallsMustPassAFrozenArgument) {
  ExpectRefused("def $A = par(call(B), nil) def B = call(A)", "the calls A -> B -> A pass no");
  const std::string guarded = "def A = par(call(B), nil) def B = wait(call(A))";
  EXPECT_EQ(MustLoad(kCheckedSignature + guarded).program.definitions.size(), 2);
}

}  // namespace
}  // namespace cham
