// Compiles the guards and right sides of equations.
//
// Operands are computed from left to right, so the first fault is the one that the text suggests. A
// value that the path has already computed or matched is used again (local value numbering), and a
// ground term is computed once in each outermost call.

#ifndef CHAM_RUNTIME_FUNCTIONS_EXPRESSION_COMPILER_H_
#define CHAM_RUNTIME_FUNCTIONS_EXPRESSION_COMPILER_H_

#include <optional>
#include <vector>

#include "runtime/functions/assembler.h"
#include "runtime/term/term_table.h"

namespace cham::bytecode {

ValueKey KeyOf(Op op, Value value, const std::vector<Slot>& operands);
// What a slot holds for a literal, or for a constructor without arguments.
std::optional<Value> ConstantOf(const TermTable& terms, const Expr& expr);

class ExpressionCompiler {
 public:
  static constexpr Slot kUnbound = -1;

  ExpressionCompiler(const TermTable& terms, Module& module, Assembler& out)
      : terms_(terms), module_(module), out_(out) {}

  // The slot of each variable of the equation at hand.
  std::vector<Slot>& variables() { return variables_; }
  // For the faults of what is compiled from now on.
  void SetHandler(ProcedureId handler) { handler_ = handler; }

  // These jump if the truth is `when`. What they leave in slots is there whether they jump or not.
  void Jump(const Expr& condition, bool when, Label label);
  void JumpOnEquality(SortId sort, Slot left, Slot right, bool when, Label label);
  void JumpOnConstant(Slot slot, Value constant, bool when, Label label);

  void Return(const Expr& result);
  void TailCall(ProcedureId procedure, const std::vector<Slot>& arguments);
  Slot Load(Value constant);

 private:
  Slot Compute(const Expr& expr);
  std::vector<Slot> Operands(const Expr& expr);
  Slot Operate(const Expr& expr, const std::vector<Slot>& operands);
  Slot Calculate(Op op, Slot left, Slot right);
  Slot Delegate(const Expr& expr, const std::vector<Slot>& operands);
  Slot Truth(const Expr& condition);
  bool IsWorthRemembering(const Expr& expr) const;
  Slot Remembered(const Expr& ground);
  void JumpOnConnective(const Expr& condition, bool when, Label label);
  void JumpOnComparison(const Expr& condition, bool when, Label label);

  const TermTable& terms_;
  Module& module_;
  Assembler& out_;
  std::vector<Slot> variables_;
  ProcedureId handler_ = kNoHandler;
  bool in_ground_term_ = false;
};

}  // namespace cham::bytecode

#endif  // CHAM_RUNTIME_FUNCTIONS_EXPRESSION_COMPILER_H_
