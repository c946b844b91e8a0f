#include "verifier/checker/assumptions.h"

#include <z3++.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <optional>
#include <system_error>
#include <unordered_map>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "runtime/base/alarm.h"
#include "runtime/syntax/cham/primitives.h"
#include "verifier/caps.h"
#include "verifier/checker/match.h"

namespace cham::checker {
namespace {

bool IsInterpreted(Term term) { return term->Is(Shape::kOperation) && IsArithmetic(term->op); }

int Degree(Term term) {
  int degree = term->Is(Shape::kLiteral) || IsInterpreted(term) ? 0 : 1;
  for (const Term arg : IsInterpreted(term) ? term->args : Terms())
    degree = term->Is(Op::kMultiply) ? degree + Degree(arg) : std::max(degree, Degree(arg));
  return degree;
}

// In the conditions of a step, the parameters that the match has left are the names that it makes.
bool IsMade(Term name) { return name->Is(Shape::kNewName) || name->Is(Shape::kParameter); }

// Whether Z3 could make more of it than a look-up does.
bool NeedsSolver(Term condition) {
  if (condition->Is(Op::kNot)) condition = condition->args[0];
  return IsInterpreted(condition) &&
         (!condition->Is(Op::kEqual) || IsUnboxed(condition->args[0]->sort));
}

}  // namespace

struct Arithmetic::Z3 {
  explicit Z3(const Watchdog& watchdog) : alarm(watchdog, [this] { context.interrupt(); }) {}

  // It tries two of Z3's arithmetic solvers, for the reason that symbolic/solver.cc gives.
  z3::check_result Check(const Terms& conditions) {
    constexpr unsigned kUsualResources = 10'000;
    constexpr unsigned kOlderArithmetic = 2;
    if (!usual) usual = SolverWith(kUsualResources);
    usual->push();
    if (const z3::check_result result = Ask(*usual, conditions); result != z3::unknown) {
      usual->pop();
      return result;
    }
    usual.reset();  // It was cut short, and is in no known state.
    z3::solver older = SolverWith(caps::kCheckResources.value);
    older.set("arith.solver", kOlderArithmetic);
    const z3::check_result result = Ask(older, conditions);
    caps::kCheckResources.NoteIf(result == z3::unknown && alarm.stop() == Stop::kNone &&
                                 !absl::StrContains(older.reason_unknown(), "incomplete"));
    return result;
  }

  z3::solver SolverWith(unsigned resources) {
    z3::solver solver(context, z3::solver::simple());
    solver.set("rlimit", resources);
    solver.set("ctrl_c", false);
    return solver;
  }

  z3::check_result Ask(z3::solver& solver, const Terms& conditions) {
    for (const Term condition : conditions) solver.add(Translate(condition));
    return solver.check();
  }

  z3::expr Translate(Term term) {
    if (!known.contains(term)) known.emplace(term, TranslateHead(term));
    return known.at(term);
  }

  z3::expr TranslateHead(Term term) {
    const bool is_truth = term->sort == kBoolSort;
    if (term->Is(Shape::kLiteral))
      return is_truth ? context.bool_val(term->value != 0) : context.int_val(term->value);
    if (term->Is(Shape::kRank)) {
      const z3::expr of = Translate(term->args[0]);
      return of.is_bool() ? z3::ite(of, context.int_val(1), context.int_val(0))
                          : z3::ite(of > 0, of, context.int_val(0));
    }
    const auto unknown = [&] {
      return context.constant(context.int_symbol(unknowns++),
                              is_truth ? context.bool_sort() : context.int_sort());
    };
    if (!IsInterpreted(term) || (term->Is(Op::kMultiply) && caps::kDegree.ExceededBy(Degree(term))))
      return unknown();
    const z3::expr a = Translate(term->args.front());
    const z3::expr b = Translate(term->args.back());
    // clang-format off
    switch (term->op) {
      case Op::kNegate:         return -a;
      case Op::kAdd:            return a + b;
      case Op::kSubtract:       return a - b;
      case Op::kMultiply:       return a * b;
      case Op::kDivide:         return a / b;  // Euclidean, as ours is.
      case Op::kRemainder:      return z3::mod(a, b);
      case Op::kLess:           return a < b;
      case Op::kLessOrEqual:    return a <= b;
      case Op::kGreater:        return a > b;
      case Op::kGreaterOrEqual: return a >= b;
      case Op::kNot:            return !a;
      case Op::kAnd:            return a && b;
      case Op::kOr:             return a || b;
      case Op::kEqual:          return a == b;
      default:                  return unknown();
    }
    // clang-format on
  }

  z3::context context;
  std::optional<z3::solver> usual;
  std::unordered_map<Term, z3::expr> known;
  int unknowns = 0;
  Alarm alarm;  // Last, so that it ends before the context does.
};

Arithmetic::Arithmetic(Watchdog& watchdog) : watchdog_(watchdog) {}
Arithmetic::~Arithmetic() = default;

bool Arithmetic::Contradictory(Terms conditions) {
  constexpr int64_t kWorkOfQuestion = 500;
  // Z3's effort depends on their order, and serials differ from run to run.
  std::ranges::sort(conditions, {}, [](Term term) { return std::tie(term->text, term->serial); });
  const auto [answer, is_new] = answers_.try_emplace(conditions, false);
  if (!is_new) return answer->second;
  watchdog_.Tick(kWorkOfQuestion);
  watchdog_.Poll();
  if (watchdog_.stopped()) throw Unfinished("a limit was reached");
  z3::check_result result = z3::unknown;
  try {
    if (z3_ == nullptr) z3_ = std::make_unique<Z3>(watchdog_);
    result = z3_->Check(conditions);
  } catch (const z3::exception&) {
    result = z3::unknown;
  } catch (const std::system_error&) {
    throw Unfinished("there is no room for the thread that watches Z3");
  }
  if (result == z3::unknown) {
    left_open_ = true;
    if (z3_ != nullptr) watchdog_.Halt(z3_->alarm.stop());
    z3_.reset();
    if (watchdog_.stopped()) throw Unfinished("a limit was reached");
  }
  return answer->second = result == z3::unsat;
}

Assumptions::Assumptions(Algebra& algebra, Arithmetic& arithmetic, Term start)
    : algebra_(&algebra), arithmetic_(&arithmetic), bound_(algebra.BoundNames(start)) {
  if (!bound_.empty()) NoteScopes(start, {});
}

void Assumptions::NoteScopes(Term term, Terms scope) {
  if (term->Is(Shape::kVariable)) {
    Terms& common = scopes_.try_emplace(term, scope).first->second;
    std::erase_if(common, [&](Term name) { return !absl::c_linear_search(scope, name); });
  }
  // A pack may be empty, so its criterion shows nothing about where its variables occur.
  for (size_t i = 0; i < (term->Is(Shape::kPack) ? 1 : term->args.size()); ++i) {
    if (term->Is(Shape::kConstructor) && algebra_->SymbolOf(term).binder == i)
      absl::c_copy(PartsOf(term->args[i], Shape::kVariable), std::back_inserter(scope));
    NoteScopes(term->args[i], scope);
  }
}

bool Assumptions::IsBound(Term name) const {
  return IsMade(name) || absl::c_linear_search(bound_, name);
}

bool Assumptions::MayMention(Term variable, Term bound_name) const {
  if (IsBound(variable)) return variable == bound_name;
  const auto scope = scopes_.find(variable);
  return absl::c_linear_search(scope == scopes_.end() ? bound_ : scope->second, bound_name);
}

void Assumptions::Assume(Term condition) {
  condition = Simplify(condition);
  if (condition->Is(Op::kAnd)) {
    for (const Term part : condition->args) Assume(part);
  } else if (condition != algebra_->Truth(true)) {
    truths_.push_back(condition);
  }
}

void Assumptions::Assume(const Absence& absence) {
  bool exhaustive = false;
  Assume(NoneMeets(absence, exhaustive));
  absences_.push_back(absence);
}

bool Assumptions::Contradictory() const {
  return absl::c_linear_search(truths_, algebra_->Truth(false)) ||
         (absl::c_any_of(truths_, NeedsSolver) && arithmetic_->Contradictory(truths_));
}

Term Assumptions::Decide(Term condition) const {
  condition = Simplify(condition);
  if (condition->Is(Shape::kLiteral) ||
      (!NeedsSolver(condition) && absl::c_none_of(truths_, NeedsSolver)))
    return condition;
  for (const bool value : {true, false}) {
    Terms contrary = truths_;
    contrary.push_back(value ? algebra_->Apply(Op::kNot, {condition}) : condition);
    if (arithmetic_->Contradictory(std::move(contrary))) return algebra_->Truth(value);
  }
  return condition;
}

Term Assumptions::Known(Term atom) const {
  if (absl::c_linear_search(truths_, atom)) return algebra_->Truth(true);
  const auto denies = [&](Term truth) { return truth->Is(Op::kNot) && truth->args[0] == atom; };
  return absl::c_any_of(truths_, denies) ? algebra_->Truth(false) : atom;
}

Term Assumptions::Simplify(Term condition) const {
  if (condition->Is(Op::kNot) || condition->Is(Op::kAnd) || condition->Is(Op::kOr)) {
    Terms args = condition->args;
    for (Term& arg : args) arg = Simplify(arg);
    return Known(algebra_->With(condition, std::move(args)));
  }
  if (condition->Is(Op::kFresh)) {
    const Term names = condition->args[0];
    Terms parts = names->Is(Shape::kSolution) ? names->args : Terms{names};
    for (Term& part : parts)
      part = Fresh(part->Is(Shape::kConstructor) ? part->args[0] : part, condition->args[1]);
    return algebra_->All(parts);
  }
  for (size_t side = 0; condition->Is(Op::kEqual) && side < 2; ++side) {
    const Term name = condition->args[side];
    const Term other = condition->args[1 - side];
    if (name->sort == kNameSort && IsBound(name) && other->args.empty() && !MayMention(other, name))
      return algebra_->Truth(false);
  }
  return Known(condition);
}

// `name` may also be a variable for a set of names.
Term Assumptions::Fresh(Term name, Term term) const {
  Algebra& algebra = *algebra_;
  const auto atom = [&] { return Known(algebra.Apply(Op::kFresh, {name, term})); };
  if (IsUnboxed(term->sort) || term->Is(Shape::kLocal)) return algebra.Truth(true);
  if (term->Is(Shape::kPack)) return Fresh(name, term->args[0]);
  if (term->Is(Shape::kVariable) || IsMade(term)) {
    const bool nameless =
        term->sort != kInternalSort && !algebra.signature.sort(term->sort).holds_names;
    if (nameless || (IsBound(name) && !MayMention(term, name))) return algebra.Truth(true);
    const bool both_names = term->sort == kNameSort && name->sort == kNameSort;
    return both_names ? Simplify(algebra.Apply(Op::kNotEqual, {name, term})) : atom();
  }
  Terms parts;
  for (const Term arg : term->args) parts.push_back(Fresh(name, arg));
  const Term in_all = algebra.All(parts);
  if (term->Is(Shape::kSolution) || term->Is(Shape::kContext) ||
      (algebra.IsRigid(term) && !algebra.SymbolOf(term).has_closed_binder()))
    return in_all;
  // Anything else may lose names. Only a definition can add some, and those are never bound.
  const bool may_add = (term->Is(Op::kUnfold) || term->Is(Op::kFunction)) && !IsBound(name);
  return in_all == algebra.Truth(true) && !may_add ? in_all : atom();
}

Term Assumptions::NoneMeets(const Absence& absence, bool& exhaustive) const {
  Algebra& algebra = *algebra_;
  const Term others = algebra.Leaf(Shape::kLocal, kSolutionSort, -1, "Others");
  const Term pattern = algebra.Solution({absence.criterion->args[0], others});
  Fits fits = Match(algebra, pattern, absence.among, Shape::kLocal);
  exhaustive = fits.exhaustive;
  Terms none;
  for (Fit& fit : fits.found) {
    fit.conditions.push_back(algebra.FillLocals(absence.criterion->args[1], fit.values));
    none.push_back(algebra.Apply(Op::kNot, {algebra.All(fit.conditions)}));
  }
  return algebra.All(none);
}

Term Assumptions::ConditionFor(const Absence& absence) const {
  const Terms& sought = absence.criterion->args[0]->args;
  Terms members = absence.among->args;
  std::erase_if(members, [&](Term member) {
    if (member->Is(Shape::kPack)) member = ElementOf(member);
    return member->Is(Shape::kConstructor) &&
           absl::c_none_of(sought, [&](Term pattern) { return pattern->value == member->value; });
  });
  for (const Absence& known : absences_) {
    if (known.criterion != absence.criterion) continue;
    const auto cleared = [&](Term member) {
      return absl::c_count(members, member) <= absl::c_count(known.among->args, member);
    };
    if (absl::c_all_of(members, cleared)) return algebra_->Truth(true);
    if (sought.size() == 1)
      std::erase_if(members, [&](Term m) { return absl::c_linear_search(known.among->args, m); });
  }
  bool exhaustive = false;
  const Term condition = NoneMeets({absence.criterion, algebra_->Solution(members)}, exhaustive);
  return exhaustive ? condition : algebra_->Truth(false);
}

Term ReadFormula(Algebra& algebra, const Cursor& formula, const Terms& leaves) {
  if (formula.json->is_boolean()) return algebra.Truth(formula.json->get<bool>());
  if (formula.json->is_number()) return algebra.Int(formula.Number(INT64_MIN, INT64_MAX));
  if (formula.json->is_string()) {
    const auto leaf = std::ranges::find(leaves, formula.Text(), &Node::text);
    formula.Require(leaf != leaves.end(), "there is no such term here");
    return *leaf;
  }
  const std::vector<Cursor> items = formula.Items();
  Terms operands;
  for (size_t i = 1; i < items.size(); ++i)
    operands.push_back(ReadFormula(algebra, items[i], leaves));
  const auto fits = [&](SortId wanted, Term given) {
    return wanted == kAnySort ? given->sort == operands[0]->sort : given->sort == wanted;
  };
  for (const Primitive& primitive : Primitives()) {
    if (IsArithmetic(primitive.op) && !items.empty() && primitive.key == items[0].Text() &&
        std::ranges::equal(primitive.parameters, operands, fits))
      return algebra.Apply(primitive.op, operands, primitive.result);
  }
  throw Refusal("this is no operation on such operands", formula.place);
}

}  // namespace cham::checker
