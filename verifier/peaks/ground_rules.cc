#include "verifier/peaks/ground_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "absl/container/flat_hash_set.h"
#include "runtime/rules/arithmetic.h"

namespace cham {
namespace {

std::optional<Value> GroundValue(TermTable& terms, const Expr& expr) {
  std::vector<Value> arguments;
  for (const Expr& arg : expr.args) {
    const std::optional<Value> argument = GroundValue(terms, arg);
    if (!argument) return std::nullopt;
    arguments.push_back(*argument);
  }
  if (expr.op == Op::kLiteral) return expr.value;
  if (expr.op == Op::kSolution) return terms.Make(kSolutionSymbol, arguments);
  if (expr.op == Op::kConstructor && !terms.signature().symbol(expr.symbol()).binder) {
    return terms.Make(expr.symbol(), arguments);
  }
  Value result = 0;
  const bool calculates = expr.op >= Op::kAdd && expr.op <= Op::kRemainder;
  if (calculates && Calculate(expr.op, arguments[0], arguments[1], result)) return result;
  return std::nullopt;
}

const char* ContextNeed(const Rule& rule) {
  if (!rule.inhibitors.empty()) return "has an inhibitor";
  if (rule.whole) return "matches a whole solution";
  return rule.top ? "applies only at the top" : nullptr;
}

}  // namespace

GroundRules FindGroundRules(Program& program, bool structural) {
  GroundRules found;
  for (size_t i = 0; i < program.cham.rules.size(); ++i) {
    const Rule& rule = program.cham.rules[i];
    if (rule.structural() != structural) continue;
    const std::optional<Value> left = GroundValue(program.terms, rule.left);
    const std::optional<Value> right = GroundValue(program.terms, rule.right);
    const char* obstacle = ContextNeed(rule);
    if (left && right && rule.tree_actions.empty()) {
      found.rules.push_back({i, static_cast<TermId>(*left), static_cast<TermId>(*right)});
    } else {
      obstacle =
          rule.variables.empty() ? "is more than a rewrite of fixed molecules" : "has variables";
      found.all_ground = false;
    }
    if (obstacle != nullptr && !found.obstacle)
      found.obstacle = fmt::format("rule `{}` {}", rule.name, obstacle);
  }
  return found;
}

std::vector<TermId> Overlaps(TermTable& terms, const GroundRules& first, const GroundRules& second,
                             bool apart) {
  std::vector<TermId> overlaps;
  absl::flat_hash_set<TermId> seen;
  const auto add = [&](TermId solution) {
    if (seen.insert(solution).second) overlaps.push_back(solution);
  };
  for (const GroundRules* rules : {&first, &second}) {
    for (const GroundRule& rule : rules->rules) add(rule.left);
  }
  for (const GroundRule& one : first.rules) {
    for (const GroundRule& other : second.rules) {
      std::vector<Value> least;
      std::vector<Value> both;
      std::ranges::set_union(terms.arguments(one.left), terms.arguments(other.left),
                             std::back_inserter(least));
      std::ranges::merge(terms.arguments(one.left), terms.arguments(other.left),
                         std::back_inserter(both));
      if (least.size() < both.size()) add(terms.Make(kSolutionSymbol, least));
      if (apart) add(terms.Make(kSolutionSymbol, both));
    }
  }
  // The smallest counterexample is the easiest to read.
  std::ranges::stable_sort(overlaps, {}, [&](TermId solution) { return terms.arity(solution); });
  return overlaps;
}

}  // namespace cham
