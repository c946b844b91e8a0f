#include "runtime/rules/patterns.h"

#include <utility>

#include "runtime/base/status.h"

namespace cham {
namespace {

absl::Status CheckComprehension(const Signature& signature, const Expr& each) {
  const Expr* ambiguous = FindPart(each.args[0], [&](const Expr& part) {
    return (part.op == Op::kSolution && WholeSolutionVariable(part) == nullptr) ||
           (part.op == Op::kConstructor && signature.symbol(part.symbol()).binder);
  });
  if (ambiguous == nullptr) return absl::OkStatus();
  return ErrorAt(ambiguous->position,
                 "a comprehension cannot look inside a solution or a binder; use a variable");
}

absl::Status CheckSolution(const Signature& signature, const Expr& solution) {
  bool has_rest = false;
  for (const Expr& member : solution.args) {
    if (member.op == Op::kEach) CHAM_RETURN_IF_ERROR(CheckComprehension(signature, member));
    if (member.op != Op::kRest) continue;
    if (member.args[0].op != Op::kVariable) {
      return ErrorAt(member.position, "in a pattern, `...` takes a variable or a molecule");
    }
    if (std::exchange(has_rest, true)) {
      return ErrorAt(member.position, "a solution can have only one rest in a pattern");
    }
  }
  return absl::OkStatus();
}

}  // namespace

bool IsMatchedByShape(const Signature& signature, const Expr& expr) {
  switch (expr.op) {
    case Op::kConstructor:
      return !signature.symbol(expr.symbol()).unordered && !signature.symbol(expr.symbol()).inverts;
    case Op::kVariable:
    case Op::kLiteral:
    case Op::kSolution:
    case Op::kRest:
    case Op::kEach:
      return true;
    default:
      return false;
  }
}

void ExtractComputations(const Signature& signature, Expr& pattern,
                         std::vector<Variable>& variables, std::vector<Expr>& guards) {
  ForEachPart(pattern, [&](Expr& part) {
    if (IsMatchedByShape(signature, part)) return;
    const Expr stand_in =
        BareVariable(static_cast<VariableId>(variables.size()), part.sort, part.position);
    variables.push_back({"_", part.sort});
    guards.push_back(Apply(Op::kEqual, kBoolSort, {stand_in, std::exchange(part, stand_in)}));
  });
}

absl::Status CheckPattern(const Signature& signature, const Expr& pattern) {
  if (pattern.op == Op::kSolution) CHAM_RETURN_IF_ERROR(CheckSolution(signature, pattern));
  if (pattern.op == Op::kConstructor && signature.symbol(pattern.symbol()).has_closed_binder()) {
    const Expr& names = pattern.args[signature.symbol(pattern.symbol()).binder.value_or(0)];
    if (names.op != Op::kVariable && WholeSolutionVariable(names) == nullptr) {
      return ErrorAt(names.position,
                     "a pattern takes all the names of this binder in one variable");
    }
  }
  for (const Expr& arg : pattern.args) CHAM_RETURN_IF_ERROR(CheckPattern(signature, arg));
  return absl::OkStatus();
}

}  // namespace cham
