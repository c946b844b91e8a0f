#include "verifier/agreement/sos_matcher.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "absl/algorithm/container.h"

namespace cham {
namespace {

void ListOperands(const Expr& expr, SymbolId symbol, std::vector<Expr>& operands) {
  if (expr.op != Op::kConstructor || expr.symbol() != symbol || expr.args.size() != 2)
    return operands.push_back(expr);
  for (const Expr& arg : expr.args) ListOperands(arg, symbol, operands);
}

// The operands of the axiom's operator in `side`, if they are distinct variables.
std::vector<VariableId> LinearOperands(const Axiom& axiom, const Expr& side) {
  std::vector<Expr> operands;
  ListOperands(side, axiom.left.symbol(), operands);
  std::vector<VariableId> variables;
  for (const Expr& operand : operands) {
    if (operand.op != Op::kVariable || absl::c_linear_search(variables, operand.variable()))
      return {};
    variables.push_back(operand.variable());
  }
  return axiom.guards.empty() ? variables : std::vector<VariableId>();
}

bool SaysCommutative(const Axiom& axiom) {
  const std::vector<VariableId> left = LinearOperands(axiom, axiom.left);
  return left.size() == 2 && LinearOperands(axiom, axiom.right) == std::vector{left[1], left[0]};
}

bool SaysAssociative(const Axiom& axiom) {
  const std::vector<VariableId> left = LinearOperands(axiom, axiom.left);
  return left.size() == 3 && LinearOperands(axiom, axiom.right) == left &&
         axiom.left != axiom.right;
}

std::optional<Value> Constant(Evaluator& evaluator, const Expr& expr) {
  const auto varies = [](const Expr& e) {
    return e.op != Op::kLiteral && e.op != Op::kConstructor;
  };
  if (FindPart(expr, varies) != nullptr) return std::nullopt;
  return evaluator.Evaluate(expr, nullptr);
}

std::optional<Value> StatedUnit(Evaluator& evaluator, const Axiom& axiom) {
  if (axiom.right.op != Op::kVariable || !axiom.guards.empty()) return std::nullopt;
  if (axiom.left.args[0] == axiom.right) return Constant(evaluator, axiom.left.args[1]);
  return axiom.left.args[1] == axiom.right ? Constant(evaluator, axiom.left.args[0]) : std::nullopt;
}

}  // namespace

SosMatcher::SosMatcher(Workspace& workspace, Evaluator& evaluator)
    : BacktrackingMatcher(workspace.watchdog), workspace_(workspace), evaluator_(evaluator) {
  const Cham& cham = workspace.plans.cham;
  for (const Axiom& axiom : cham.axioms) {
    if (SaysCommutative(axiom)) commutative_[axiom.left.symbol()] = {};
  }
  for (const Axiom& axiom : cham.axioms) {
    const auto laws = commutative_.find(axiom.left.symbol());
    if (laws != commutative_.end() && SaysAssociative(axiom)) {
      laws->second.associative = true;
    } else if (!SaysCommutative(axiom)) {
      oriented_.push_back(&axiom);
    }
  }
  std::erase_if(oriented_, [&](const Axiom* axiom) {
    const auto laws = commutative_.find(axiom->left.symbol());
    if (laws == commutative_.end() || !laws->second.associative || laws->second.unit) return false;
    laws->second.unit = StatedUnit(evaluator, *axiom);
    return laws->second.unit.has_value();
  });
}

SosBindings SosMatcher::Matches(const Expr& pattern, Value value, SosBinding binding) {
  SosBindings found;
  binding_ = std::move(binding);
  Match(pattern, value, [&] { found.push_back(binding_); });
  return found;
}

void SosMatcher::Match(const Expr& pattern, Value value, Then then) {
  workspace_.watchdog.Tick();
  if (workspace_.watchdog.stopped()) return;
  if (pattern.op == Op::kLiteral) {
    if (pattern.value == value) then();
  } else if (pattern.op != Op::kConstructor) {
    const size_t variable =
        (pattern.op == Op::kVariable ? pattern : *WholeSolutionVariable(pattern)).index();
    const bool was_bound = binding_.bound[variable];
    if (was_bound && binding_.values[variable] != value) return;
    binding_.bound[variable] = true;
    binding_.values[variable] = value;
    then();
    binding_.bound[variable] = was_bound;
  } else if (const auto laws = commutative_.find(pattern.symbol()); laws != commutative_.end()) {
    MatchModulo(pattern, value, laws->second, then);
  } else if (workspace_.terms.head(value) == pattern.symbol()) {
    const auto term = static_cast<TermId>(value);
    MatchEach(pattern.args, OpenArguments(workspace_.terms, term, workspace_.state.names), then);
  }
}

void SosMatcher::MatchModulo(const Expr& pattern, Value value, const Laws& laws, Then then) {
  TermTable& terms = workspace_.terms;
  const SymbolId symbol = pattern.symbol();
  if (!laws.associative) {
    if (terms.head(value) != symbol) return;
    MatchPool<Value> pair({terms.argument(value, 0), terms.argument(value, 1)});
    return Take(pattern.args, pair, then);
  }
  std::vector<Value> operands;
  for (std::vector<Value> open = {value}; !open.empty();) {
    const Value part = open.back();
    open.pop_back();
    if (terms.head(part) == symbol) {
      absl::c_copy(terms.arguments(part), std::back_inserter(open));
    } else if (part != laws.unit) {
      operands.push_back(part);
    }
  }
  const auto combine = [&](const std::vector<Value>& parts) {
    std::optional<Value> whole;
    for (const Value part : parts) whole = whole ? terms.Make(symbol, {part, *whole}) : part;
    return whole ? whole : laws.unit;
  };
  std::vector<Expr> parts;
  ListOperands(pattern, symbol, parts);
  if (laws.unit)
    std::erase_if(parts, [&](auto& e) { return Constant(evaluator_, e) == laws.unit; });
  const auto variables =
      std::ranges::partition(parts, [](const Expr& part) { return part.op != Op::kVariable; });
  MatchMultiset({parts.begin(), variables.begin()}, variables, std::move(operands), combine, then);
}

}  // namespace cham
