#include "runtime/plan/locality.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "absl/algorithm/container.h"
#include "runtime/plan/scope_laws.h"

namespace cham {
namespace {

bool IsConstruction(const Expr& expr) { return expr.op == Op::kConstructor; }

// The variables that have one value in all matches of the pattern with a given molecule.
void AddDetermined(const Signature& signature, const Expr& pattern, VariableSet& determined) {
  if (pattern.op == Op::kVariable) determined.insert(pattern.variable());
  if (!IsConstruction(pattern)) return;
  const size_t end = signature.symbol(pattern.symbol()).binder.value_or(pattern.args.size());
  for (size_t i = 0; i < end; ++i) AddDetermined(signature, pattern.args[i], determined);
}

bool InhibitorsAreDetermined(const Signature& signature, const Rule& rule) {
  const std::vector<VariableId> matched = VariablesOf(rule.left);
  VariableSet determined;
  for (const Expr& molecule : rule.left.args) AddDetermined(signature, molecule, determined);
  const auto is_determined = [&](const Expr& expr) {
    return absl::c_all_of(VariablesOf(expr), [&](VariableId variable) {
      return determined.contains(variable) || !absl::c_linear_search(matched, variable);
    });
  };
  return absl::c_all_of(rule.inhibitors, [&](const Inhibitor& inhibitor) {
    const std::vector<Expr>& molecules = inhibitor.pattern.args;
    return !molecules.empty() && absl::c_all_of(molecules, IsConstruction) &&
           is_determined(inhibitor.pattern) && absl::c_all_of(inhibitor.guards, is_determined);
  });
}

bool TestsASolution(const Signature& signature, const Rule& rule) {
  const auto is_solution = [&](const Expr& part) {
    return part.op == Op::kVariable && signature.sort(part.sort).holds_solutions;
  };
  const auto is_test = [&](const Expr& part) {
    const bool builds = IsConstruction(part) || part.op == Op::kVariable ||
                        part.op == Op::kSolution || part.op == Op::kRest;
    return !builds && FindPart(part, is_solution) != nullptr;
  };
  const auto tests = [&](const Expr& expr) { return FindPart(expr, is_test) != nullptr; };
  VariableSet seen;
  const auto repeats = [&](const Expr& part) {
    return is_solution(part) && !seen.insert(part.variable()).second;
  };
  return FindPart(rule.left, repeats) != nullptr || tests(rule.right) ||
         absl::c_any_of(rule.guards, tests) || (rule.label && tests(*rule.label));
}

}  // namespace

bool IsLocal(const Signature& signature, const Rule& rule) {
  if (rule.whole || !absl::c_all_of(rule.left.args, IsConstruction)) return false;
  return rule.inhibitors.empty() || (!signature.has_tags() && rule.comprehensions.empty() &&
                                     InhibitorsAreDetermined(signature, rule));
}

bool HeatingIsLocal(const Cham& cham) {
  return absl::c_all_of(cham.rules, [&](const Rule& rule) {
    if (!rule.structural()) return absl::c_any_of(rule.left.args, IsConstruction);
    // A rule without molecules works on the tree alone, in whichever solution.
    return rule.inhibitors.empty() && IsLocal(*cham.signature, rule) &&
           (!rule.left.args.empty() || rule.right.args.empty());
  });
}

bool IsPlainMembrane(const Symbol& molecule, size_t argument) {
  const Parameter& parameter = molecule.parameters[argument];
  return parameter.sort == kSolutionSort && !parameter.frozen && !molecule.binder;
}

bool RestsAreOpaque(const Cham& cham) {
  const std::optional<SymbolId> scope = ScopeSymbolOf(cham);
  return absl::c_all_of(cham.rules, [&](const Rule& rule) {
    if (scope && IsScopeLaw(*cham.signature, rule, *scope)) return true;
    const bool needs_top = rule.top && !rule.left.args.empty();
    return !rule.whole && !needs_top && rule.inhibitors.empty() && rule.comprehensions.empty() &&
           !TestsASolution(*cham.signature, rule);
  });
}

}  // namespace cham
