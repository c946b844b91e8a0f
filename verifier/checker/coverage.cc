#include "verifier/checker/coverage.h"

#include <fmt/core.h>

#include <bit>
#include <cassert>
#include <vector>

#include "absl/algorithm/container.h"
#include "verifier/checker/json_cursor.h"

namespace cham::checker {
namespace construct {
namespace {

// In the order of their bits.
constexpr const char* kNames[] = {"a construct that is new to the checker",
                                  "a term",
                                  "a frozen argument",
                                  "a tag",
                                  "a binder",
                                  "an `ac` operator",
                                  "a variable for a molecule",
                                  "a constant for a new name",
                                  "an inhibitor that binds a variable of the left side",
                                  "a comprehension",
                                  "a product of solutions",
                                  "arithmetic",
                                  "a division that may fault",
                                  "a function",
                                  "`fresh`",
                                  "a substitution",
                                  "`unfold`",
                                  "an `unfold` that may give a tag",
                                  "a test of the tree",
                                  "a comparison of terms that can hold tags",
                                  "a whole solution",
                                  "`at top`",
                                  "`unless`",
                                  "a comprehension over its own solution",
                                  "a new name",
                                  "`fork` or `branch`",
                                  "`remove`",
                                  "`resolve` or `commit`",
                                  "`collapse`"};
static_assert(kCollapse == 1ULL << (std::size(kNames) - 1));

constexpr const char* kPlaceNames[place::kCount] = {
    "among its constructors", "in an equation",    "as a clause",
    "in a pattern",           "in a guard",        "in an inhibitor",
    "in a comprehension",     "on its right side", "in its label"};

struct Cover {
  unsigned places = 0;
  Constructs constructs = 0;
};

struct Statement {
  const char* name = "";
  std::vector<Cover> covers;
};

// A construct may join one of these groups only once it is argued for each lemma that names it.
constexpr Constructs kData = kPlainTerm | kFrozen | kTag | kBinder | kAcOperator;
// These have a value always, and the same in every tree.
constexpr Constructs kTotal =
    kData | kRepetition | kProduct | kArithmetic | kFresh | kSubstitution | kUnfold;
constexpr Constructs kPartial = kDivision | kFunction;
constexpr Constructs kTerms =
    kTotal | kPartial | kTreeTest | kTagComparison | kNameConstant | kSharedBinder;
constexpr Constructs kConditions = kWholeSolution | kAtTop | kInhibitor | kOuterComprehension;
constexpr Constructs kClauses = kConditions | kNewName | kTreeActions;

constexpr unsigned kComputedOnce = place::kGuard | place::kRightSide | place::kLabel;
constexpr unsigned kComputedOften = place::kInhibitor | place::kComprehension;
constexpr unsigned kInTerms =
    place::kDeclaration | place::kEquation | place::kPattern | kComputedOnce | kComputedOften;

const Statement& StatementOf(Lemma lemma) {
  // In the order of Lemma.
  static const auto* const kStatements = new std::vector<Statement>{
      {"the independence lemma", {{kInTerms, kTerms}, {place::kClause, kClauses}}},
      // A peak names only some of the molecules on which inhibitors and comprehensions compute. It
      // has the tree before the step, and only guards see that one.
      {"symbolic rewriting",
       {{kInTerms, kTotal},
        {kComputedOnce | place::kEquation, kPartial},
        {place::kGuard, kTreeTest},
        {place::kClause, kClauses}}},
      {"the rivalry lemma", {{kInTerms, kTerms}, {place::kClause, kClauses}}},
      {"the rivalry lemma for trees that split and need not collapse",
       {{kInTerms, kTerms}, {place::kClause, kConditions | kNewName | kSplit | kDecide}}},
      {"the rivalry lemma for trees that need not collapse",
       {{kInTerms, kTerms}, {place::kClause, kConditions | kNewName | kRemove | kDecide}}},
      {"the absorption lemma",
       {{kInTerms, kData},
        {place::kGuard, kArithmetic | kFresh | kUnfold},
        {place::kEquation, kTotal | kPartial}}},
      {"the guardedness lemma", {{kInTerms, kTerms}, {place::kClause, kClauses}}},
      {"the argument by weights", {{kInTerms, kTerms}, {place::kClause, kClauses}}},
      {"the multiset order",
       {{kInTerms, kTerms & ~(kRepetition | kProduct)}, {place::kClause, kClauses}}},
      {"the sinking lemma",
       {{kInTerms, kTerms & ~(kRepetition | kProduct)}, {place::kClause, kClauses}}},
      {"the naive matcher",
       {{kInTerms, kTerms | kTaggedUnfold | kMoleculeVariable}, {place::kClause, kClauses}}},
      {"a loop in a growing solution",
       {{kInTerms, kTerms | kTaggedUnfold | kMoleculeVariable},
        {place::kClause, kNewName | kTreeActions}}},
  };
  return kStatements->at(static_cast<size_t>(lemma));
}

// The switches below have no default, and the structured bindings name every field. So this file
// stops compiling when a rule can say something new.

Constructs OfSort(SortId sort) {
  if (sort >= kFirstDeclaredSort) return kPlainTerm;
  switch (static_cast<BuiltinSort>(sort)) {
    case kIntSort:
    case kBoolSort:
    case kNameSort:
    case kNamesSort:
    case kCallSort:
    case kSolutionSort:
    case kMoleculeSort:
      return kPlainTerm;
    case kTagSort:
      return kTag;
    case kInternalSort:
    case kFirstDeclaredSort:
      break;
  }
  return kUnknown;
}

Constructs OfSymbol(const Signature& signature, SymbolId id) {
  if (id == kPrivateNameSymbol) return kNameConstant;
  if (id < kFirstDeclaredSymbol) return id == kDeclarationSymbol ? kBinder : kUnknown;
  [[maybe_unused]] const auto& [name, sort, parameters, spellings, fixity, marker, unordered, unit,
                                inverse, inverts, binder, tag, unboxed, nests] =
      signature.symbol(id);
  Constructs found = OfSort(sort);
  if (unordered || unit || inverse || inverts) found |= kAcOperator;
  for (const auto& [argument, frozen, binds] : parameters) {
    found |= OfSort(argument);
    if (frozen) found |= kFrozen;
    if (binds || marker) found |= kBinder;
  }
  return found;
}

Constructs OfHead(const Signature& signature, const Expr& term) {
  [[maybe_unused]] const auto& [op, sort, value, args, position] = term;
  switch (op) {
    case Op::kVariable:
      return sort == kMoleculeSort ? kMoleculeVariable : kPlainTerm;
    case Op::kLiteral:
    case Op::kSolution:
    case Op::kRest:
      return kPlainTerm;
    case Op::kConstructor:
      return OfSymbol(signature, term.symbol());
    case Op::kEach:
    case Op::kFold:
      return kRepetition;
    case Op::kEqual:
    case Op::kNotEqual:
      // All inactive tags are equal, so the answer may change with the tree.
      return signature.sort(args[0].sort).holds_tags ? kTagComparison : kArithmetic;
    case Op::kDivide:
    case Op::kRemainder:
      return IsPartial(term) ? kDivision : kArithmetic;
    case Op::kNegate:
    case Op::kAdd:
    case Op::kSubtract:
    case Op::kMultiply:
    case Op::kLess:
    case Op::kLessOrEqual:
    case Op::kGreater:
    case Op::kGreaterOrEqual:
    case Op::kNot:
    case Op::kAnd:
    case Op::kOr:
      return kArithmetic;
    case Op::kFunction:
      return kFunction;
    case Op::kCombine:
      return kProduct;
    case Op::kFresh:
      return kFresh;
    case Op::kUnfold:
      // Only a molecule has a tag, and a definition holds no solution.
      return sort == kMoleculeSort && signature.has_tags() ? kTaggedUnfold : kUnfold;
    case Op::kSubstitute:
      return value == kWhole || value == kByPlace ? kSubstitution : kUnknown;
    case Op::kFits:
      return kSubstitution;
    case Op::kActive:
    case Op::kAlone:
    case Op::kParallel:
      return kTreeTest;
    case Op::kSiblings:
    case Op::kPublic:
    case Op::kRenameApart:
    case Op::kOpened:
    case Op::kFactored:
    case Op::kExpand:
    case Op::kEmpty:
    case Op::kImage:
    case Op::kMember:
      break;
  }
  return kUnknown;
}

Constructs OfAction(TreeAction::Kind kind) {
  switch (kind) {
    case TreeAction::Kind::kFork:
    case TreeAction::Kind::kBranch:
      return kSplit;
    case TreeAction::Kind::kRemove:
      return kRemove;
    case TreeAction::Kind::kResolve:
    case TreeAction::Kind::kCommit:
      return kDecide;
    case TreeAction::Kind::kCollapse:
      return kCollapse;
    case TreeAction::Kind::kMerge:
      break;
  }
  return kUnknown;
}

bool IsStepOfVerdicts(RuleKind kind) {
  switch (kind) {
    case RuleKind::kClean:
    case RuleKind::kHeat:
    case RuleKind::kReact:
      return true;
    case RuleKind::kCool:
      break;
  }
  return false;
}

// The machine opens a binder with new names, so such a pattern does not match a term equal to it.
bool BindsAnyOf(const Signature& signature, const Expr& pattern,
                const std::vector<VariableId>& variables) {
  return FindPart(pattern, [&](const Expr& part) {
           if (part.op != Op::kConstructor) return false;
           const std::optional<size_t> binder = signature.symbol(part.symbol()).binder;
           return binder && absl::c_any_of(VariablesOf(part.args[*binder]), [&](VariableId id) {
                    return absl::c_linear_search(variables, id);
                  });
         }) != nullptr;
}

}  // namespace
}  // namespace construct

Survey::Survey(const Cham& cham) : signature_(cham.signature.get()) {
  // No verdict depends on what is unused here.
  [[maybe_unused]] const auto& [name, signature, rules, cooling_rules, barbs, functions, start,
                                inferences, axioms, refusals] = cham;
  for (SymbolId id = kFirstDeclaredSymbol; id < signature->symbols().size(); ++id)
    Note(construct::OfSymbol(*signature, id), place::kDeclaration);
  for ([[maybe_unused]] const auto& [function, argument_sorts, sort, equations] : functions) {
    for ([[maybe_unused]] const auto& [variables, parameters, guards, result] : equations) {
      Note(parameters, place::kEquation);
      Note(guards, place::kEquation);
      Note(result, place::kEquation);
    }
  }
}

Survey Survey::With(const Rule& rule) const {
  [[maybe_unused]] const auto& [name, kind, position, text, variables, left, right, whole, top,
                                guards, inhibitors, comprehensions, fresh_names, tree_actions,
                                label] = rule;
  Survey survey = *this;
  survey.rule_ = &rule;
  if (!construct::IsStepOfVerdicts(kind)) survey.Note(construct::kUnknown, place::kClause);
  if (whole) survey.Note(construct::kWholeSolution, place::kClause);
  if (top) survey.Note(construct::kAtTop, place::kClause);
  if (!fresh_names.empty()) survey.Note(construct::kNewName, place::kClause);
  for ([[maybe_unused]] const auto& [action, tags] : tree_actions)
    survey.Note(construct::OfAction(action), place::kClause);
  survey.Note(left, place::kPattern);
  for (const Expr& member : left.args) {
    if (member.op == Op::kEach) survey.Note(construct::kOuterComprehension, place::kClause);
  }
  survey.Note(guards, place::kGuard);
  for (const auto& [pattern, tests] : inhibitors) {
    survey.Note(construct::kInhibitor, place::kClause);
    survey.Note(pattern, place::kPattern);
    survey.Note(tests, place::kInhibitor);
    if (construct::BindsAnyOf(*signature_, pattern, VariablesOf(left)))
      survey.Note(construct::kSharedBinder, place::kPattern);
  }
  for ([[maybe_unused]] const auto& [locals, tests] : comprehensions)
    survey.Note(tests, place::kComprehension);
  survey.Note(right, place::kRightSide);
  if (label) survey.Note(*label, place::kLabel);
  return survey;
}

Survey Survey::With(const Expr& term, place::Place at) const {
  Survey survey = *this;
  survey.Note(term, at);
  return survey;
}

void Survey::Note(Constructs constructs, place::Place at) {
  assert(std::has_single_bit(unsigned{at}));
  found_[std::countr_zero(unsigned{at})] |= constructs;
}

void Survey::Note(const Expr& term, place::Place at) {
  Note(construct::OfHead(*signature_, term) | construct::OfSort(term.sort), at);
  Note(term.args, term.op == Op::kEach && at != place::kPattern ? place::kComprehension : at);
}

void Survey::Note(const std::vector<Expr>& terms, place::Place at) {
  for (const Expr& term : terms) Note(term, at);
}

bool Survey::HasAny(Constructs constructs) const {
  return absl::c_any_of(found_, [&](Constructs found) { return (found & constructs) != 0; });
}

std::string Survey::GapIn(Lemma lemma) const {
  const construct::Statement& statement = construct::StatementOf(lemma);
  for (size_t at = 0; at < found_.size(); ++at) {
    Constructs outside = found_[at];
    for (const auto& [places, constructs] : statement.covers) {
      if ((places >> at & 1) != 0) outside &= ~constructs;
    }
    if (outside == 0) continue;
    const bool of_cham = rule_ == nullptr || 1U << at <= place::kEquation;
    return fmt::format(
        "{} has {} {}, which {} does not cover", of_cham ? "the cham" : "`" + rule_->name + "`",
        construct::kNames[std::countr_zero(outside)], construct::kPlaceNames[at], statement.name);
  }
  return "";
}

void Survey::RequireWithin(Lemma lemma) const {
  if (const std::string gap = GapIn(lemma); !gap.empty()) throw Uncovered(gap);
}

bool IsArithmetic(Op op) {
  constexpr Op kAll[] = {Op::kNegate, Op::kAdd,         Op::kSubtract, Op::kMultiply,
                         Op::kDivide, Op::kRemainder,   Op::kEqual,    Op::kNotEqual,
                         Op::kLess,   Op::kLessOrEqual, Op::kGreater,  Op::kGreaterOrEqual,
                         Op::kNot,    Op::kAnd,         Op::kOr};
  return absl::c_linear_search(kAll, op);
}

bool IsTreeTest(Op op) { return op == Op::kActive || op == Op::kAlone || op == Op::kParallel; }

bool IsPartial(const Expr& operation) {
  if (operation.op != Op::kDivide && operation.op != Op::kRemainder)
    return operation.op == Op::kFunction;
  const Expr& divisor = operation.args[1];
  return divisor.op != Op::kLiteral || divisor.value == 0;
}

}  // namespace cham::checker
