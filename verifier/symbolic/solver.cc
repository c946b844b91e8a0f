#include "verifier/symbolic/solver.h"

#include <z3++.h>

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "runtime/base/alarm.h"

namespace cham {

class Solver::Z3 {
 public:
  Z3(const SymbolicTerms& terms, const Watchdog& watchdog)
      : terms_(terms), alarm_(watchdog, [this] { context_.interrupt(); }) {}

  Stop stop() const { return alarm_.stop(); }

  // Z3's default arithmetic solver undercounts its resources on polynomials. So there it gets a
  // small limit, and the older solver, which counts well, follows. With a division among them it
  // can outrun an interrupt too, and is not asked.
  Answer Solve(const Terms& conditions, const Cap& resources) {
    constexpr int64_t kResourcesForPolynomials = 10'000;
    if (std::ranges::all_of(conditions, [&](Term condition) { return IsLinear(condition); }))
      return Ask(kUsualArithmetic, conditions, resources);
    const Answer answer = Divides(conditions)
                              ? Answer::kUndecided
                              : Ask(kUsualArithmetic, conditions, kResourcesForPolynomials);
    return answer != Answer::kUndecided ? answer : Ask(kOlderArithmetic, conditions, resources);
  }

  std::optional<int64_t> ValueOf(Term term) {
    const z3::expr value = model_.value().eval(Translate(term), /*model_completion=*/true);
    if (value.is_bool()) return value.is_true();
    int64_t number = 0;
    return value.is_numeral_i64(number) ? std::optional(number) : std::nullopt;
  }

 private:
  // Values of Z3's `arith.solver`.
  static constexpr unsigned kOlderArithmetic = 2;
  static constexpr unsigned kUsualArithmetic = 6;

  Answer Ask(unsigned arithmetic, const Terms& conditions, const Cap& resources) {
    const std::pair settings(arithmetic, static_cast<uint32_t>(resources.value));
    const auto [entry, is_new] = solvers_.try_emplace(settings, context_, z3::solver::simple());
    z3::solver& solver = entry->second;
    if (is_new) {
      solver.set("arith.solver", arithmetic);
      solver.set("rlimit", settings.second);
      solver.set("ctrl_c", false);  // Ctrl-C belongs to the caller.
    }
    solver.push();
    for (const Term condition : conditions) solver.add(Translate(condition));
    const z3::check_result result = solver.check();
    if (result == z3::unknown) {
      resources.NoteIf(stop() == Stop::kNone &&
                       !absl::StrContains(solver.reason_unknown(), "incomplete"));
      solvers_.erase(entry);  // It was cut short, and is in no known state.
      return Answer::kUndecided;
    }
    if (result == z3::sat) model_ = solver.get_model();
    solver.pop();
    return result == z3::sat ? Answer::kModel : Answer::kNoModel;
  }

  bool Divides(Terms open) const {
    absl::flat_hash_set<Term> seen;
    while (!open.empty()) {
      const Term term = open.back();
      open.pop_back();
      const SymbolicNode& node = terms_[term];
      if (node.Is(Op::kDivide) || node.Is(Op::kRemainder)) return true;
      if (seen.insert(term).second) open.insert(open.end(), node.args.begin(), node.args.end());
    }
    return false;
  }

  bool IsLinear(Term term) {
    const SymbolicNode& node = terms_[term];
    if (node.form != Form::kIf && !IsInterpreted(terms_, term)) return true;
    if (const auto known = linear_.find(term); known != linear_.end()) return known->second;
    const auto varies = [&](size_t i) { return terms_[node.args[i]].form != Form::kLiteral; };
    const bool divides = node.Is(Op::kDivide) || node.Is(Op::kRemainder);
    const bool linear = !((divides || (node.Is(Op::kMultiply) && varies(0))) && varies(1)) &&
                        std::ranges::all_of(node.args, [&](Term arg) { return IsLinear(arg); });
    return linear_[term] = linear;
  }

  z3::expr Translate(Term term) {
    const auto known = translations_.find(term);
    if (known != translations_.end()) {
      approximations_ += caps::kDegree.NoteIf(approximated_.contains(term)) ? 1 : 0;
      return known->second;
    }
    const size_t before = approximations_;
    const z3::expr translation = TranslateHead(term);
    translations_.emplace(term, translation);
    if (approximations_ > before) approximated_.insert(term);
    return translation;
  }

  z3::expr TranslateHead(Term term) {
    const SymbolicNode& node = terms_[term];
    const auto arg = [&](size_t i) { return Translate(node.args[i]); };
    if (node.form == Form::kLiteral) {
      return node.sort == kBoolSort ? context_.bool_val(node.value != 0)
                                    : context_.int_val(node.value);
    }
    if (node.form == Form::kIf) return z3::ite(arg(0), arg(1), arg(2));
    // Z3 does not keep its limits on polynomials of high degree.
    if (IsInterpreted(terms_, term)) {
      if (!caps::kDegree.ExceededBy(Degree(term))) {
        return node.op == Op::kNot ? !arg(0) : Combine(node.op, arg(0), arg(1));
      }
      ++approximations_;
    }
    const z3::symbol name = context_.int_symbol(static_cast<int>(term));
    return context_.constant(name,
                             node.sort == kBoolSort ? context_.bool_sort() : context_.int_sort());
  }

  // A product beyond the highest degree is an unknown to what lies around it.
  int Degree(Term term) {
    const SymbolicNode& node = terms_[term];
    if (!IsInterpreted(terms_, term)) return node.form == Form::kLiteral ? 0 : 1;
    if (const auto known = degrees_.find(term); known != degrees_.end()) return known->second;
    int degree = 0;
    for (const Term arg : node.args) {
      const int part = Degree(arg) > caps::kDegree.value ? 1 : Degree(arg);
      degree = node.op == Op::kMultiply ? degree + part : std::max(degree, part);
    }
    return degrees_[term] = degree;
  }

  // SMT-LIB's `div` and `mod` are Euclidean, as ours are.
  static z3::expr Combine(Op op, const z3::expr& a, const z3::expr& b) {
    switch (op) {
      case Op::kAdd:
        return a + b;
      case Op::kSubtract:
        return a - b;
      case Op::kMultiply:
        return a * b;
      case Op::kDivide:
        return a / b;
      case Op::kRemainder:
        return z3::mod(a, b);
      case Op::kLess:
        return a < b;
      case Op::kLessOrEqual:
        return a <= b;
      case Op::kGreater:
        return a > b;
      case Op::kGreaterOrEqual:
        return a >= b;
      case Op::kAnd:
        return a && b;
      case Op::kOr:
        return a || b;
      default:
        return a == b;
    }
  }

  const SymbolicTerms& terms_;
  z3::context context_;
  std::map<std::pair<unsigned, uint32_t>, z3::solver> solvers_;
  std::optional<z3::model> model_;
  std::unordered_map<Term, z3::expr> translations_;
  absl::flat_hash_map<Term, int> degrees_;
  absl::flat_hash_set<Term> approximated_;  // Those with a part beyond the highest degree.
  size_t approximations_ = 0;
  absl::flat_hash_map<Term, bool> linear_;
  Alarm alarm_;
};

bool IsInterpreted(const SymbolicTerms& terms, Term term) {
  const SymbolicNode& node = terms[term];
  if (node.form != Form::kOperation || node.op < Op::kAdd || node.op > Op::kOr) return false;
  const SortId operands = terms[node.args[0]].sort;
  return operands == kIntSort || operands == kBoolSort;
}

Solver::Solver(const SymbolicTerms& terms, Watchdog& watchdog)
    : terms_(terms), watchdog_(watchdog) {}

Solver::~Solver() = default;

Solver::Answer Solver::Solve(const Terms& conditions) {
  const Answer answer = Solve(conditions, resources_per_query_);
  effort_.Spend(answer == Answer::kUndecided ? kEffortOfUndecided : 1);
  if (answer == Answer::kUndecided)
    resources_per_query_.value = std::max(resources_per_query_.value / 2, kLeastResources);
  return answer;
}

Solver::Answer Solver::Solve(const Terms& conditions, const Cap& resources) {
  watchdog_.Poll();
  if (watchdog_.stopped() || disabled_) return Answer::kUndecided;
  if (z3_ == nullptr) z3_ = std::make_unique<Z3>(terms_, watchdog_);
  try {
    const Answer answer = z3_->Solve(conditions, resources);
    watchdog_.Halt(z3_->stop());
    return watchdog_.stopped() ? Answer::kUndecided : answer;
  } catch (const z3::exception&) {
    Discard();
    return Answer::kUndecided;
  }
}

std::optional<int64_t> Solver::ValueOf(Term term) {
  try {
    return z3_ == nullptr ? std::nullopt : z3_->ValueOf(term);
  } catch (const z3::exception&) {
    Discard();
    return std::nullopt;
  }
}

// A limit can surface as an exception, which leaves Z3 in no known state.
void Solver::Discard() {
  watchdog_.Halt(z3_->stop());
  z3_.reset();
}

bool Solver::Contradictory(Terms conditions) {
  std::ranges::sort(conditions);
  auto known = contradictory_.find(conditions);
  if (known == contradictory_.end()) {
    if (effort_.left() <= 0) return false;
    Caps reached;
    const CapLog log(reached);
    const bool contradictory = Solve(conditions) == Answer::kNoModel;
    known = contradictory_.try_emplace(std::move(conditions), contradictory, reached).first;
  }
  // Another property may have asked first.
  for (const Cap& cap : known->second.second) cap.Note();
  return known->second.first;
}

}  // namespace cham
