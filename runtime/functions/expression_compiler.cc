#include "runtime/functions/expression_compiler.h"

#include <cassert>
#include <utility>

#include "runtime/functions/term_heap.h"
#include "runtime/rules/patterns.h"

namespace cham::bytecode {
namespace {

bool IsComparison(Op op) { return op >= Op::kEqual && op <= Op::kGreaterOrEqual; }
bool IsConnective(Op op) { return op == Op::kAnd || op == Op::kOr; }
bool IsCondition(Op op) { return IsComparison(op) || IsConnective(op) || op == Op::kNot; }

}  // namespace

ValueKey KeyOf(Op op, Value value, const std::vector<Slot>& operands) {
  ValueKey key = {static_cast<Value>(op), value};
  key.insert(key.end(), operands.begin(), operands.end());
  return key;
}

std::optional<Value> ConstantOf(const TermTable& terms, const Expr& expr) {
  if (expr.op == Op::kLiteral) return expr.value;
  if (expr.op != Op::kConstructor || !expr.args.empty()) return std::nullopt;
  return ReferenceTo(terms, terms.Constant(expr.symbol()));
}

Slot ExpressionCompiler::Compute(const Expr& expr) {
  if (expr.op == Op::kVariable) return variables_[expr.variable()];
  if (const std::optional<Value> constant = ConstantOf(terms_, expr)) return Load(*constant);
  if (IsWorthRemembering(expr)) return Remembered(expr);
  return IsCondition(expr.op) ? Truth(expr) : Operate(expr, Operands(expr));
}

std::vector<Slot> ExpressionCompiler::Operands(const Expr& expr) {
  std::vector<Slot> operands;
  operands.reserve(expr.args.size());
  for (const Expr& operand : expr.args) operands.push_back(Compute(operand));
  return operands;
}

Slot ExpressionCompiler::Load(Value constant) {
  ValueKey key = KeyOf(Op::kLiteral, constant, {});
  if (const std::optional<Slot> known = out_.Find(key)) return *known;
  // The collector neither moves nor frees a constant.
  const Slot target = out_.Define(false);
  out_.Emit({kLoad, target});
  out_.EmitConstant(constant);
  out_.Name(std::move(key), target);
  return target;
}

Slot ExpressionCompiler::Operate(const Expr& expr, const std::vector<Slot>& operands) {
  ValueKey key = KeyOf(expr.op, expr.value, operands);
  if (const std::optional<Slot> known = out_.Find(key)) return *known;
  const auto count = static_cast<Word>(operands.size());
  Slot target = 0;
  if (expr.op == Op::kFunction) {
    out_.EmitCounted(kCall, operands.size());
    out_.Emit({static_cast<ProcedureId>(expr.value), count});
    out_.EmitSources(operands);
    out_.EmitCallSite(handler_);
    target = out_.Define(!IsUnboxed(expr.sort));
    out_.Emit({target + 1});
    out_.Reserve(operands.size());
  } else if (expr.op == Op::kConstructor && IsMatchedByShape(terms_.signature(), expr)) {
    target = out_.Define(true);
    out_.EmitCounted(kBuild, operands.size());
    out_.Emit({target, static_cast<Word>(expr.value), count});
    out_.EmitSources(operands);
  } else if (expr.op == Op::kNegate) {
    target = Calculate(Op::kSubtract, Load(0), operands[0]);
  } else if (expr.op >= Op::kAdd && expr.op <= Op::kRemainder) {
    target = Calculate(expr.op, operands[0], operands[1]);
  } else {
    target = Delegate(expr, operands);
  }
  out_.Name(std::move(key), target);
  return target;
}

Slot ExpressionCompiler::Calculate(Op op, Slot left, Slot right) {
  const Opcode opcode = op == Op::kAdd ? kAdd : op == Op::kSubtract ? kSubtract : kCalculate;
  const Slot target = out_.Define(false);
  out_.Emit({opcode, target, left, right, handler_});
  if (opcode == kCalculate) out_.Emit({static_cast<Word>(op)});
  return target;
}

Slot ExpressionCompiler::Delegate(const Expr& expr, const std::vector<Slot>& operands) {
  Expr operation{.op = expr.op, .sort = expr.sort, .value = expr.value};
  for (VariableId i = 0; i < expr.args.size(); ++i) {
    operation.args.push_back(BareVariable(i, expr.args[i].sort));
  }
  const Slot target = out_.Define(!IsUnboxed(expr.sort));
  out_.Emit({kDelegate, target, static_cast<Word>(module_.operations.size())});
  out_.EmitSources(operands);
  module_.operations.push_back(std::move(operation));
  return target;
}

Slot ExpressionCompiler::Truth(const Expr& condition) {
  const Slot target = out_.Define(false);
  const Label end = out_.NewLabel();
  out_.Emit({kLoad, target});
  out_.EmitConstant(0);
  Jump(condition, false, end);
  out_.Emit({kLoad, target});
  out_.EmitConstant(1);
  out_.Place(end);
  return target;
}

// Within a ground term, only a function without arguments is likely to be wanted elsewhere.
bool ExpressionCompiler::IsWorthRemembering(const Expr& expr) const {
  if (in_ground_term_) return expr.op == Op::kFunction && expr.args.empty();
  return (expr.op == Op::kFunction || expr.op == Op::kConstructor) &&
         FindOp(expr, Op::kVariable) == nullptr;
}

Slot ExpressionCompiler::Remembered(const Expr& ground) {
  std::vector<Value> spelling;
  ForEachPart(ground, [&](const Expr& part) {
    spelling.insert(spelling.end(), {static_cast<Value>(part.op), part.value});
  });
  const auto [entry, added] = module_.ground_term_ids.try_emplace(
      std::move(spelling), static_cast<Word>(module_.ground_terms.size()));
  if (added) module_.ground_terms.push_back(&ground);
  const Word id = entry->second;
  ValueKey key = KeyOf(Op::kVariable, id, {});
  if (const std::optional<Slot> known = out_.Find(key)) return *known;

  const Slot target = out_.free_slot();
  const Label end = out_.NewLabel();
  out_.Emit({kRecall, target, id});
  out_.EmitLabel(end);
  const bool outer = std::exchange(in_ground_term_, true);
  const Slot computed = Operate(ground, Operands(ground));
  in_ground_term_ = outer;
  out_.Emit({kRemember, target, id, out_.Use(computed)});
  out_.Forget(target);
  out_.Place(end);
  out_.Name(std::move(key), out_.Define(!IsUnboxed(ground.sort)));
  return target;
}

void ExpressionCompiler::Jump(const Expr& condition, bool when, Label label) {
  if (condition.op == Op::kNot) return Jump(condition.args[0], !when, label);
  if (IsConnective(condition.op)) return JumpOnConnective(condition, when, label);
  if (IsComparison(condition.op)) return JumpOnComparison(condition, when, label);
  JumpOnConstant(Compute(condition), 0, !when, label);
}

void ExpressionCompiler::JumpOnConnective(const Expr& condition, bool when, Label label) {
  const bool decisive = condition.op == Op::kOr;
  const Label end = out_.NewLabel();
  Jump(condition.args[0], decisive, decisive == when ? label : end);
  const Slot skipped = out_.free_slot();
  Jump(condition.args[1], when, label);
  out_.Forget(skipped);
  out_.Place(end);
}

void ExpressionCompiler::JumpOnComparison(const Expr& condition, bool when, Label label) {
  const Op op = condition.op;
  if (op == Op::kEqual || op == Op::kNotEqual) {
    when = when == (op == Op::kEqual);
    for (const size_t side : {0, 1}) {
      if (const std::optional<Value> constant = ConstantOf(terms_, condition.args[side]))
        return JumpOnConstant(Compute(condition.args[1 - side]), *constant, when, label);
    }
    const std::vector<Slot> sides = Operands(condition);
    return JumpOnEquality(condition.args[0].sort, sides[0], sides[1], when, label);
  }
  const std::vector<Slot> sides = Operands(condition);
  // Each of these is the negation of the other with its sides exchanged.
  const bool strict = (op == Op::kLess || op == Op::kGreater) == when;
  const size_t lesser = (op == Op::kLess || op == Op::kLessOrEqual) == when ? 0 : 1;
  out_.Emit({strict ? kJumpIfLess : kJumpIfLessOrEqual, sides[lesser], sides[1 - lesser]});
  out_.EmitLabel(label);
}

void ExpressionCompiler::JumpOnEquality(SortId sort, Slot left, Slot right, bool when,
                                        Label label) {
  if (terms_.signature().sort(sort).holds_open_binders) {
    const Expr equal = Apply(Op::kEqual, kBoolSort, {BareVariable(0, sort), BareVariable(1, sort)});
    return JumpOnConstant(Delegate(equal, {left, right}), 0, !when, label);
  }
  const Opcode on_values = when ? kJumpIfEqual : kJumpIfNotEqual;
  const Opcode on_terms = when ? kJumpIfEqualTerms : kJumpIfOtherTerms;
  out_.Emit({IsUnboxed(sort) ? on_values : on_terms, out_.Use(left), out_.Use(right)});
  out_.EmitLabel(label);
}

void ExpressionCompiler::JumpOnConstant(Slot slot, Value constant, bool when, Label label) {
  out_.Emit({when ? kJumpIfIs : kJumpIfIsNot, out_.Use(slot)});
  out_.EmitLabel(label);
  out_.EmitConstant(constant);
}

void ExpressionCompiler::Return(const Expr& result) {
  assert(handler_ == kNoHandler);
  if (IsConnective(result.op)) {
    const bool decisive = result.op == Op::kOr;
    const Label decided = out_.NewLabel();
    Jump(result.args[0], decisive, decided);
    const Assembler::Scope scope = out_.scope();
    Return(result.args[1]);
    out_.Return(scope);
    out_.Place(decided);
    return out_.Emit({kReturn, Load(decisive ? 1 : 0)});
  }
  if (result.op != Op::kFunction) return out_.Emit({kReturn, out_.Use(Compute(result))});
  const std::vector<Slot> arguments = Operands(result);
  if (const std::optional<Slot> known = out_.Find(KeyOf(result.op, result.value, arguments)))
    return out_.Emit({kReturn, out_.Use(*known)});
  TailCall(static_cast<ProcedureId>(result.value), arguments);
}

void ExpressionCompiler::TailCall(ProcedureId procedure, const std::vector<Slot>& arguments) {
  out_.EmitCounted(kTailCall, arguments.size());
  out_.Emit({procedure, static_cast<Word>(arguments.size())});
  out_.EmitSources(arguments);
  out_.Emit({out_.free_slot()});
  out_.Reserve(arguments.size());
}

}  // namespace cham::bytecode
