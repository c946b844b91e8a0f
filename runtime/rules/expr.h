// The terms inside rules: patterns, right sides and guards.

#ifndef CHAM_RUNTIME_RULES_EXPR_H_
#define CHAM_RUNTIME_RULES_EXPR_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "runtime/base/located_error.h"
#include "runtime/term/signature.h"

namespace cham {

using VariableId = uint32_t;
using VariableSet = absl::flat_hash_set<VariableId>;

enum class Op : uint8_t {
  kVariable,     // `value` is a VariableId.
  kLiteral,      // `value` is the integer or the truth value.
  kConstructor,  // `value` is a SymbolId.
  kFunction,     // `value` indexes the cham's functions.
  kSolution,     // Its arguments are molecules, kRest and kEach.
  kRest,         // The molecules of its argument. A Solution or Names variable stands only here.
  kEach,         // Its argument, for each molecule that comprehension `value` takes.
  kFold,         // Around an operation whose second operand is a kEach.

  kNegate,
  kAdd,
  kSubtract,
  kMultiply,
  kDivide,
  kRemainder,
  kEqual,
  kNotEqual,
  kLess,
  kLessOrEqual,
  kGreater,
  kGreaterOrEqual,
  kNot,
  kAnd,
  kOr,

  kCombine,     // (solution, solution): their product. It stands in a kRest.
  kFresh,       // (names, term): the term mentions none of them.
  kUnfold,      // (call): the body of its definition.
  kSubstitute,  // (term, new, old). `value` is a SubstitutionKind.
  kFits,        // (new, old): they can be substituted by place.
  kActive,      // (tag)
  kAlone,       // (tag)
  kParallel,    // (tag, tag)
  kSiblings,    // (tag, tag), under a node of the NodeKind `value`.

  // Only plans have these.
  kPublic,       // (term): no molecule binds a name in it.
  kRenameApart,  // (term): a copy whose molecules bind new names.
  kOpened,       // (variable): matches a term with the head `value`, to be opened later.
  // These are for factored solutions. In the last two, `value` indexes the plans' filters.
  kFactored,  // (solution): held as a term, and not as a membrane.
  kExpand,    // (solution): with its members listed.
  kEmpty,     // (solution): it has no member.
  kImage,     // (solution, arguments...)
  kMember,    // (variable, pattern): matches a solution with such a member.
};

// The `value` of a kCombine whose result may stay factored.
inline constexpr int64_t kKeepsFactors = 1;

enum SubstitutionKind : uint8_t {
  kWhole,    // The new term for each occurrence of the old one.
  kByPlace,  // For each name in the old term, the name at the same place in the new one.
};

// Rules are small (kMaxRuleDepth), so code may recurse over an Expr.
struct Expr {
  Op op = Op::kLiteral;
  SortId sort = kIntSort;
  int64_t value = 0;
  std::vector<Expr> args;
  Position position = 0;

  VariableId variable() const { return static_cast<VariableId>(value); }
  SymbolId symbol() const { return static_cast<SymbolId>(value); }
  size_t index() const { return static_cast<size_t>(value); }

  bool operator==(const Expr& other) const {
    return op == other.op && sort == other.sort && value == other.value && args == other.args;
  }
};

inline constexpr size_t kMaxRuleDepth = 200;
inline constexpr size_t kMaxRuleSize = 10'000;

inline Expr Apply(Op op, SortId sort, std::vector<Expr> args) {
  const Position position = args.empty() ? 0 : args.front().position;
  return {.op = op, .sort = sort, .args = std::move(args), .position = position};
}

inline Expr BareVariable(VariableId id, SortId sort, Position position = 0) {
  return {.op = Op::kVariable, .sort = sort, .value = id, .position = position};
}

// A variable where a term is wanted: for a multiset, `{...V}`.
inline Expr VariableTerm(VariableId id, SortId sort, Position position = 0) {
  Expr variable = BareVariable(id, sort, position);
  if (!IsMultiset(sort)) return variable;
  return Apply(Op::kSolution, sort, {Apply(Op::kRest, sort, {std::move(variable)})});
}

// The V of `{...V}`, or null.
inline const Expr* WholeSolutionVariable(const Expr& expr) {
  if (expr.op != Op::kSolution || expr.args.size() != 1) return nullptr;
  const Expr& member = expr.args[0];
  return member.op == Op::kRest && member.args[0].op == Op::kVariable ? member.args.data()
                                                                      : nullptr;
}

// Parents first.
template <typename ExprType, typename Visit>
void ForEachPart(ExprType& expr, const Visit& visit) {
  visit(expr);
  for (auto& arg : expr.args) ForEachPart(arg, visit);
}

template <typename Visit>
void ForEachVariable(const Expr& expr, const Visit& visit) {
  ForEachPart(expr, [&](const Expr& part) {
    if (part.op == Op::kVariable) visit(part);
  });
}

// In order of occurrence, with repetitions.
inline std::vector<VariableId> VariablesOf(const Expr& expr) {
  std::vector<VariableId> variables;
  ForEachVariable(expr, [&](const Expr& variable) { variables.push_back(variable.variable()); });
  return variables;
}

template <typename Predicate>
const Expr* FindPart(const Expr& expr, const Predicate& matches) {
  if (matches(expr)) return &expr;
  for (const Expr& arg : expr.args) {
    if (const Expr* found = FindPart(arg, matches)) return found;
  }
  return nullptr;
}

inline const Expr* FindOp(const Expr& expr, Op op) {
  return FindPart(expr, [op](const Expr& part) { return part.op == op; });
}

}  // namespace cham

#endif  // CHAM_RUNTIME_RULES_EXPR_H_
