#include "runtime/machine/evaluator.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "absl/container/inlined_vector.h"
#include "runtime/functions/interpreter.h"
#include "runtime/machine/factored_solutions.h"
#include "runtime/rules/arithmetic.h"
#include "runtime/term/canonical.h"
#include "runtime/term/solution_product.h"
#include "runtime/term/substitution.h"

namespace cham {
namespace {

using Values = absl::InlinedVector<Value, 8>;

constexpr CallBound kGrowthOfBound = 8;

TermId AsTerm(Value value) { return static_cast<TermId>(value); }

}  // namespace

Evaluator::Evaluator(Workspace& workspace) : workspace_(workspace), terms_(workspace.terms) {}

Evaluator::~Evaluator() = default;

bool Evaluator::Trial::Widen() {
  CallBound& bound = evaluator_.bound_;
  if (bound == evaluator_.widest_bound_) return false;
  bound = std::min(bound * kGrowthOfBound, evaluator_.widest_bound_);
  return true;
}

inline Value Evaluator::Calculated(Op op, Value a, Value b) {
  Value result = 0;
  return Calculate(op, a, b, result) ? result : Fail(CalculationError(b));
}

Value Evaluator::Compute(const Expr& expr, Value* registers) {
  if (expr.op < Op::kAdd || expr.op > Op::kGreaterOrEqual) return ComputeOther(expr, registers);
  const Value a = Evaluate(expr.args[0], registers);
  const Value b = Evaluate(expr.args[1], registers);
  const auto equal = [&] {
    const SortId sort = expr.args[0].sort;
    return a == b || (sort != kIntSort && IsEqualUpToRenaming(workspace_.signature.sort(sort)) &&
                      EqualUpToRenaming(terms_, AsTerm(a), AsTerm(b)));
  };
  switch (expr.op) {
    case Op::kAdd:
      return Calculated(Op::kAdd, a, b);
    case Op::kSubtract:
      return Calculated(Op::kSubtract, a, b);
    case Op::kRemainder:
      return Calculated(Op::kRemainder, a, b);
    case Op::kEqual:
      return equal();
    case Op::kNotEqual:
      return !equal();
    case Op::kLess:
      return a < b;
    case Op::kLessOrEqual:
      return a <= b;
    case Op::kGreater:
      return a > b;
    case Op::kGreaterOrEqual:
      return a >= b;
    default:
      return Calculated(expr.op, a, b);
  }
}

Value Evaluator::ComputeOther(const Expr& expr, Value* registers) {
  const auto operand = [&](size_t i) { return Evaluate(expr.args[i], registers); };
  const ExclusionTree& tree = workspace_.state.tree;
  switch (expr.op) {
    case Op::kConstructor:
    case Op::kSolution:
      return Construct(expr, registers);
    case Op::kFunction:
      return Call(expr, registers);
    case Op::kFold:
      return Fold(expr.args[0], registers);
    case Op::kCombine:
      return Multiply(expr, registers);
    case Op::kFactored:
      return operand(0);
    case Op::kExpand:
      return FactoredSolutions(workspace_, *this).Expand(AsTerm(operand(0)));
    case Op::kEmpty:
      return FactoredSolutions(workspace_, *this).IsEmpty(AsTerm(operand(0)));
    case Op::kImage:
      return Image(expr, registers);
    case Op::kNegate:
      return Calculated(Op::kSubtract, 0, operand(0));
    case Op::kNot:
      return operand(0) == 0;
    case Op::kAnd:
      return operand(0) != 0 && operand(1) != 0;
    case Op::kOr:
      return operand(0) != 0 || operand(1) != 0;
    case Op::kFresh: {
      const TermId names = AsTerm(operand(0));
      return !Mentions(terms_, AsTerm(operand(1)), names);
    }
    case Op::kSubstitute:
      return Substituted(expr, registers);
    case Op::kFits: {
      const TermId actual = AsTerm(operand(0));
      return Fits(terms_, actual, AsTerm(operand(1)));
    }
    case Op::kPublic:
      return !terms_.has_private_names(operand(0));
    case Op::kRenameApart:
      return RenameApart(terms_, AsTerm(operand(0)), workspace_.state.names);
    case Op::kUnfold:
      return Unfolded(AsTerm(operand(0)));
    case Op::kActive:
      return tree.Active(AsTerm(operand(0)));
    case Op::kAlone:
      return tree.Alone(AsTerm(operand(0)));
    case Op::kParallel:
      return tree.Parallel(AsTerm(operand(0)), AsTerm(operand(1)));
    case Op::kSiblings:
      return tree.Siblings(static_cast<NodeKind>(expr.value), AsTerm(operand(0)),
                           AsTerm(operand(1)));
    default:
      return Fail("this expression has no value");
  }
}

template <typename Visit>
void Evaluator::ForEachElement(const Expr& each, Value* registers, const Visit& visit) {
  const std::vector<Value>& pack = (*packs_)[each.index()];
  for (size_t start = 0; start < pack.size(); start += each.args.size()) {
    for (size_t i = 1; i < each.args.size(); ++i) registers[each.args[i].value] = pack[start + i];
    visit(each.args[0]);
  }
}

Value Evaluator::Construct(const Expr& expr, Value* registers) {
  if (expr.op == Op::kConstructor && expr.args.empty()) return terms_.Constant(expr.symbol());
  if (const Expr* whole = WholeSolutionVariable(expr)) return registers[whole->value];

  Values arguments;
  const auto add = [&](const Expr& member) {
    if (member.op != Op::kRest) return arguments.push_back(Evaluate(member, registers));
    const std::span<const Value> molecules = terms_.arguments(Evaluate(member.args[0], registers));
    arguments.insert(arguments.end(), molecules.begin(), molecules.end());
  };
  for (const Expr& member : expr.args) {
    if (member.op == Op::kEach) {
      ForEachElement(member, registers, add);
    } else {
      add(member);
    }
  }
  if (faulted_) return kNoTerm;
  const SymbolId symbol = expr.op == Op::kSolution ? kSolutionSymbol : expr.symbol();
  const TermId made = MakeClosed(terms_, symbol, arguments);
  // A product takes in the factors of its operands, so it can be far wider than they are many.
  workspace_.watchdog.Tick(static_cast<int64_t>(terms_.arity(made)));
  return made;
}

Value Evaluator::Fold(const Expr& operation, Value* registers) {
  if (operation.op == Op::kCombine) return Multiply(operation, registers);
  Value total = Evaluate(operation.args[0], registers);
  ForEachElement(operation.args[1], registers, [&](const Expr& element) {
    const Value next = Evaluate(element, registers);
    if (operation.sort == kIntSort) {
      total = Calculated(operation.op, total, next);
    } else {
      total = operation.op == Op::kAnd ? total & next : total | next;
    }
  });
  return total;
}

Value Evaluator::Multiply(const Expr& product, Value* registers) {
  Values factors;
  const auto add = [&](const Expr& factor) { factors.push_back(Evaluate(factor, registers)); };
  for (const Expr& operand : product.args) {
    operand.op == Op::kEach ? ForEachElement(operand, registers, add) : add(operand);
  }
  if (faulted_) return kNoTerm;
  return product.value == kKeepsFactors ? FactoredSolutions(workspace_, *this).Product(factors)
                                        : ListedProduct(factors);
}

Value Evaluator::Image(const Expr& image, Value* registers) {
  Values operands;
  for (const Expr& operand : image.args) operands.push_back(Evaluate(operand, registers));
  if (faulted_) return kNoTerm;
  return FactoredSolutions(workspace_, *this)
      .Image(image.index(), AsTerm(operands[0]), std::span(operands).subspan(1));
}

// Factors without alternatives are merged in pairs, as one by one each would copy all before it.
TermId Evaluator::ListedProduct(std::span<const Value> factors) {
  if (faulted_) return kNoTerm;
  Values simple = {factors[0]};
  Values alternatives;
  for (const Value factor : factors.subspan(1)) {
    (terms_.arity(factor) <= 1 ? simple : alternatives).push_back(factor);
  }
  for (size_t i = 0; i + 1 < simple.size(); i += 2) {
    simple.push_back(Combined(simple[i], simple[i + 1]));
  }
  Value total = simple.back();
  for (const Value factor : alternatives) total = Combined(total, factor);
  return AsTerm(total);
}

Value Evaluator::Combined(Value left, Value right) {
  if (faulted_) return kNoTerm;
  const size_t pairs = terms_.arity(left) * terms_.arity(right);
  if (pairs > kMaxCombinedPairs)
    return Fail(fmt::format("a product of solutions has more than {} pairs", kMaxCombinedPairs));
  workspace_.watchdog.Tick(static_cast<int64_t>(pairs));
  return Combine(terms_, AsTerm(left), AsTerm(right));
}

Value Evaluator::Call(const Expr& call, Value* registers) {
  if (faulted_) return 0;
  if (functions_ == nullptr) [[unlikely]] {
    functions_ = std::make_unique<FunctionInterpreter>(
        workspace_.plans.cham, terms_, workspace_.watchdog,
        [this](const Expr& expr, Value* variables, Value& value) {
          value = Evaluate(expr, variables);
          return !faulted_;
        });
  }
  Value result = 0;
  if (functions_->Call(call, registers, bound_, result) || faulted_) return result;
  cut_short_ |= functions_->cut_short();
  return Fail(functions_->Reason());
}

bool Evaluator::Allow(const std::vector<Expr>& guards, Value* frame) {
  std::optional<std::string> deferred_fault;
  for (const Expr& guard : guards) {
    const Value holds = Evaluate(guard, frame);
    if (faulted_) {
      deferred_fault = TakeFault();
    } else if (holds == 0) {
      return false;
    }
  }
  if (deferred_fault) Fail(*deferred_fault);
  return true;
}

Value Evaluator::Substituted(const Expr& substitution, Value* registers) {
  const TermId term = AsTerm(Evaluate(substitution.args[0], registers));
  const TermId replacement = AsTerm(Evaluate(substitution.args[1], registers));
  const TermId replaced = AsTerm(Evaluate(substitution.args[2], registers));
  if (faulted_) return kNoTerm;
  return substitution.value == kByPlace ? SubstituteByPlace(terms_, term, replacement, replaced)
                                        : Substitute(terms_, term, replacement, replaced);
}

Value Evaluator::Unfolded(TermId call) {
  if (faulted_) return kNoTerm;
  if (const TermId known = unfolded_.Get(call); known != kNoTerm) return known;
  const TermId body = Unfold(terms_, workspace_.definitions, call);
  unfolded_.Claim(call) = body;
  terms_.KeepAll();
  return body;
}

Value Evaluator::Fail(std::string_view why) {
  if (!faulted_) fault_ = why;
  faulted_ = true;
  return 0;
}

}  // namespace cham
