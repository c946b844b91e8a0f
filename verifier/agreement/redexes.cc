#include "verifier/agreement/redexes.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "verifier/agreement/semantics.h"

namespace cham {
namespace {

constexpr int kMostPremiseDepth = 4;
constexpr int kMostDerivationAttempts = 300;
constexpr int kMostEquationsAimedAt = 3;

Expr Resolved(Expr sketch, const ExprSubstitution& unifier) {
  if (sketch.op == Op::kVariable) {
    const auto value = unifier.find(sketch.variable());
    return value == unifier.end() ? sketch : Resolved(value->second, unifier);
  }
  for (Expr& arg : sketch.args) arg = Resolved(std::move(arg), unifier);
  return sketch;
}

bool UnifySketches(const Expr& first, const Expr& second, ExprSubstitution& unifier) {
  Expr a = Resolved(first, unifier);
  Expr b = Resolved(second, unifier);
  if (a == b || a.sort != b.sort) return a == b;
  if (b.op == Op::kVariable) std::swap(a, b);
  if (a.op == Op::kVariable) {
    if (absl::c_linear_search(VariablesOf(b), a.variable())) return false;
    unifier[a.variable()] = std::move(b);
    return true;
  }
  return a.op == b.op && a.value == b.value &&
         absl::c_equal(a.args, b.args,
                       [&](const Expr& x, const Expr& y) { return UnifySketches(x, y, unifier); });
}

bool IsMembranePattern(const Expr& part) {
  return part.op == Op::kConstructor && part.sort == kMoleculeSort &&
         absl::c_any_of(part.args, [](const Expr& arg) { return arg.sort == kSolutionSort; });
}

}  // namespace

Redexes::Redexes(const Cham& cham, Sketcher& sketcher, RandomGenerator& rng)
    : cham_(cham), sketcher_(sketcher), rng_(rng) {
  for (const Rule& barb : cham.barbs) rules_.push_back(&barb);
  for (const Rule& rule : cham.rules) {
    if (!rule.structural()) rules_.push_back(&rule);
    const Expr* taken = FindPart(rule.left, [&](const Expr& part) {
      return part.op == Op::kConstructor && part.sort == sketcher.process_sort();
    });
    if (!rule.structural() || taken == nullptr || FindPart(rule.left, IsMembranePattern) != nullptr)
      continue;
    for (const Expr& made : rule.right.args) {
      if (IsMembranePattern(made)) heated_from_[made.symbol()].push_back(taken->symbol());
    }
  }
  const auto has_test = [&](const auto& guarded) {
    return absl::c_any_of(guarded.guards, [&](const Expr& guard) {
      return FindPart(guard, [&](const Expr& part) {
               return part.sort == kBoolSort && IsTestable(*cham.signature, part);
             }) != nullptr;
    });
  };
  for (size_t i = 0; i < rules_.size(); ++i) {
    if (has_test(*rules_[i]) || absl::c_any_of(rules_[i]->inhibitors, has_test) ||
        absl::c_any_of(rules_[i]->comprehensions, has_test)) {
      guarded_turns_.push_back(2 * i);
    }
  }
  for (size_t i = 0; i < cham.inferences.size(); ++i) {
    if (has_test(cham.inferences[i])) guarded_turns_.push_back(2 * i + 1);
  }
}

Expr Redexes::Draw(size_t turn) {
  assert(!rules_.empty() && !cham_.inferences.empty());
  guards_.clear();
  return turn % 2 == 0 ? OfRule(*rules_[turn / 2 % rules_.size()])
                       : OfInference(cham_.inferences[turn / 2 % cham_.inferences.size()]);
}

Expr Redexes::DrawWithGoals(size_t turn, std::vector<AtomGoal>& goals) {
  assert(has_guards() && goals.empty());
  const Expr sketch = Draw(guarded_turns_[turn % guarded_turns_.size()]);
  ChooseAtomGoals(Apply(Op::kAnd, kBoolSort, guards_), rng_.OneIn(2), rng_, goals);
  ExprSubstitution unifier;
  for (int left = kMostEquationsAimedAt; left > 0; --left) {
    std::vector<AtomGoal> calls = goals;
    std::erase_if(calls, [&](const AtomGoal& goal) {
      return FindOp(goal.atom, Op::kFunction) == nullptr ||
             !IsTestable(*cham_.signature, goal.atom);
    });
    if (calls.empty() || rng_.OneIn(3)) break;
    AimAtAnEquation(PickOne(rng_, calls), unifier, goals);
  }
  for (AtomGoal& goal : goals) goal.atom = Resolved(std::move(goal.atom), unifier);
  std::erase_if(goals, [&](auto& goal) { return !IsTestable(*cham_.signature, goal.atom); });
  return Resolved(sketch, unifier);
}

// One step of narrowing: a call in the atom gets the shape of one of its function's equations,
// whose guards, and whose result if it is a truth value, give further goals.
void Redexes::AimAtAnEquation(const AtomGoal& goal, ExprSubstitution& unifier,
                              std::vector<AtomGoal>& goals) {
  const Expr atom = Resolved(goal.atom, unifier);
  const Expr* call = FindPart(atom, [](const Expr& part) {
    return part.op == Op::kFunction && absl::c_none_of(part.args, [](const Expr& arg) {
             return FindPart(arg, [](const Expr& e) { return e.op > Op::kConstructor; }) != nullptr;
           });
  });
  if (call == nullptr || cham_.functions[call->index()].equations.empty()) return;
  const Equation& equation = PickOne(rng_, cham_.functions[call->index()].equations);
  ExprSubstitution renaming;
  ExprSubstitution tried = unifier;
  for (size_t i = 0; i < call->args.size(); ++i) {
    if (!UnifySketches(call->args[i], sketcher_.Copy(equation.parameters[i], renaming), tried))
      return;
  }
  unifier = std::move(tried);
  const bool applies = equation.guards.empty() || rng_.OneIn(2);
  ChooseAtomGoals(Conjunction(equation.guards, renaming), applies, rng_, goals);
  if (applies && equation.result.sort == kBoolSort) {
    ChooseAtomGoals(Renamed(equation.result, renaming), call == &atom ? goal.truth : rng_.OneIn(2),
                    rng_, goals);
  }
}

// Unlike a sketch, it keeps what it computes.
Expr Redexes::Renamed(Expr guard, ExprSubstitution& renaming) {
  if (guard.op == Op::kVariable) return sketcher_.Copy(guard, renaming);
  for (Expr& arg : guard.args) arg = Renamed(std::move(arg), renaming);
  return guard;
}

Expr Redexes::Conjunction(const std::vector<Expr>& guards, ExprSubstitution& renaming) {
  return Renamed(Apply(Op::kAnd, kBoolSort, guards), renaming);
}

void Redexes::EquateCompared(const std::vector<Expr>& guards, ExprSubstitution& renaming) {
  for (const Expr& guard : guards) {
    ForEachPart(guard, [&](const Expr& test) {
      if ((test.op != Op::kEqual && test.op != Op::kNotEqual) || rng_.OneIn(2)) return;
      const auto side = [&](size_t i) {
        const Expr* solution = WholeSolutionVariable(test.args[i]);
        return sketcher_.Copy(solution == nullptr ? test.args[i] : *solution, renaming);
      };
      const Expr left = side(0);
      ExprSubstitution unifier;
      if (!UnifySketches(left, side(1), unifier)) return;
      for (auto& [variable, value] : renaming) value = Resolved(std::move(value), unifier);
    });
  }
}

// Its source, with the sources of other rules where its premises need a move.
Expr Redexes::OfInference(const Inference& rule) {
  ExprSubstitution renaming;
  ExprSubstitution unifier;
  EquateCompared(rule.guards, renaming);
  const Expr source = sketcher_.Copy(rule.conclusion.source, renaming);
  attempts_left_ = kMostDerivationAttempts;
  for (int depth = rng_.OneIn(3) ? 1 + static_cast<int>(rng_.Below(2)) : 0;
       depth <= kMostPremiseDepth && !DerivePremises(rule, depth, renaming, unifier); ++depth) {
    unifier.clear();
  }
  if (!rule.exclusions.empty() && rng_.OneIn(2)) {
    const Exclusion& exclusion = PickOne(rng_, rule.exclusions);
    const Expr term = sketcher_.Copy(exclusion.term, renaming);
    UnifySketches(term, sketcher_.Copy(exclusion.pattern, renaming), unifier);
  }
  guards_.push_back(Resolved(Conjunction(rule.guards, renaming), unifier));
  return Resolved(source, unifier);
}

bool Redexes::DerivePremises(const Inference& rule, int depth, ExprSubstitution& renaming,
                             ExprSubstitution& unifier) {
  return absl::c_all_of(rule.premises, [&](const Judgement& premise) {
    return Derive({sketcher_.Copy(premise.source, renaming),
                   sketcher_.Copy(premise.label, renaming), premise.target},
                  depth, unifier);
  });
}

// Resolution on sources and labels. Targets are left to chance.
bool Redexes::Derive(const Judgement& goal, int depth, ExprSubstitution& unifier) {
  std::vector<const Inference*> rules;
  for (const Inference& rule : cham_.inferences) {
    if (rule.conclusion.label.sort == goal.label.sort && IsBarb(rule.conclusion) == IsBarb(goal) &&
        (depth > 0 || rule.premises.empty())) {
      rules.push_back(&rule);
    }
  }
  for (; !rules.empty() && attempts_left_-- > 0; rules.pop_back()) {
    std::swap(rules.back(), rules[rng_.Below(rules.size())]);
    const Judgement& conclusion = rules.back()->conclusion;
    ExprSubstitution renaming;
    ExprSubstitution tried = unifier;
    if (UnifySketches(goal.label, sketcher_.Copy(conclusion.label, renaming), tried) &&
        UnifySketches(goal.source, sketcher_.Copy(conclusion.source, renaming), tried) &&
        DerivePremises(*rules.back(), depth - 1, renaming, tried)) {
      unifier = std::move(tried);
      return true;
    }
  }
  return false;
}

// A process that is likely to heat to its left side.
Expr Redexes::OfRule(const Rule& rule) {
  ExprSubstitution renaming;
  EquateCompared(rule.guards, renaming);
  for (const Comprehension& each : rule.comprehensions) EquateCompared(each.guards, renaming);
  std::vector<Expr> parts;
  AddParts(rule, rule.left, renaming, parts);
  guards_.push_back(Conjunction(rule.guards, renaming));
  if (!rule.inhibitors.empty() && rng_.OneIn(2)) {
    const Inhibitor& inhibitor = PickOne(rng_, rule.inhibitors);
    AddParts(rule, inhibitor.pattern, renaming, parts);
    guards_.push_back(Conjunction(inhibitor.guards, renaming));
  }
  return sketcher_.Join(std::move(parts), sketcher_.process_sort());
}

// The terms inside the molecules of `pattern`.
void Redexes::AddParts(const Rule& rule, const Expr& pattern, ExprSubstitution& renaming,
                       std::vector<Expr>& parts) {
  if (pattern.sort == kNamesSort && WholeSolutionVariable(pattern) != nullptr)
    return parts.push_back(sketcher_.Copy(pattern, renaming));
  if (pattern.sort == kTagSort || pattern.sort == kNamesSort) return;
  if (pattern.op == Op::kEach) {
    for (size_t copies = rng_.Below(3); copies > 0; --copies) {
      AddParts(rule, pattern.args[0], renaming, parts);
      const Comprehension& each = rule.comprehensions[pattern.index()];
      guards_.push_back(Conjunction(each.guards, renaming));
      for (const VariableId local : each.locals) renaming.erase(local);
    }
    return;
  }
  if (pattern.op == Op::kVariable ||
      (pattern.sort != kSolutionSort && pattern.sort != kMoleculeSort))
    return parts.push_back(sketcher_.Copy(pattern, renaming));
  const auto origins =
      IsMembranePattern(pattern) ? heated_from_.find(pattern.symbol()) : heated_from_.end();
  const bool encloses = origins != heated_from_.end();
  std::vector<Expr> inner;
  for (const Expr& arg : pattern.args) AddParts(rule, arg, renaming, encloses ? inner : parts);
  if (encloses) parts.push_back(Enclose(PickOne(rng_, origins->second), std::move(inner)));
}

// Its arguments that hold no process come from `parts`, and the last one that does gets the others.
Expr Redexes::Enclose(SymbolId constructor, std::vector<Expr> parts) {
  std::vector<Expr> arguments;
  std::optional<SortId> body;
  for (const Parameter& parameter : sketcher_.signature().symbol(constructor).parameters) {
    const auto part = std::ranges::find(parts, parameter.sort, &Expr::sort);
    if (sketcher_.HoldsProcesses(parameter.sort)) {
      body = parameter.sort;
    } else if (part != parts.end()) {
      arguments.push_back(std::move(*part));
      parts.erase(part);
    }
  }
  if (body) arguments.push_back(sketcher_.Join(std::move(parts), *body));
  return sketcher_.Build(constructor, std::move(arguments));
}

}  // namespace cham
