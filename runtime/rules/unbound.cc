#include "runtime/rules/unbound.h"

#include <fmt/core.h>

#include <string>

#include "runtime/base/suggestion.h"

namespace cham {
namespace {

void AddLooseVariables(const Expr& expr, const VariableSet& bound,
                       std::vector<const Expr*>& loose) {
  if (expr.op == Op::kVariable && !bound.contains(expr.variable())) loose.push_back(&expr);
  if (expr.op == Op::kEach) return;
  for (const Expr& arg : expr.args) AddLooseVariables(arg, bound, loose);
}

}  // namespace

std::vector<const Expr*> LooseVariables(const Expr& expr, const VariableSet& bound) {
  std::vector<const Expr*> loose;
  AddLooseVariables(expr, bound, loose);
  return loose;
}

absl::Status Unbound(const std::vector<Variable>& variables, const VariableSet& bound,
                     const Expr& variable) {
  const std::string& name = variables[variable.variable()].name;
  if (name == "_") return ErrorAt(variable.position, "`_` can stand only in a pattern");
  std::vector<std::string> known;
  for (const VariableId id : bound) known.push_back(variables[id].name);
  return ErrorAt(variable.position,
                 fmt::format("the variable `{}` is not bound: no pattern on the left gives it a "
                             "value{}",
                             name, Suggestion(name, known)));
}

absl::Status RequireBound(const std::vector<Variable>& variables, const VariableSet& bound,
                          const Expr& expr) {
  const std::vector<const Expr*> loose = LooseVariables(expr, bound);
  return loose.empty() ? absl::OkStatus() : Unbound(variables, bound, *loose[0]);
}

}  // namespace cham
