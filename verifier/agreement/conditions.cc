#include "verifier/agreement/conditions.h"

#include <optional>
#include <utility>

#include "absl/algorithm/container.h"
#include "runtime/term/traversal.h"
#include "verifier/agreement/sketcher.h"

namespace cham {
namespace {

constexpr int kTriesForGoals = 60;
// An atom is computed without those that protect it, so a call in it may never end.
constexpr CallBound kCallsForAtom = 1'000;

void ListJuncts(const Expr& guard, Op op, std::vector<const Expr*>& juncts) {
  if (guard.op != op) return juncts.push_back(&guard);
  for (const Expr& arg : guard.args) ListJuncts(arg, op, juncts);
}

bool IsTestedInteger(Value value) {
  return -kLargestTestedInteger <= value && value <= kLargestTestedInteger;
}

class HillClimber {
 public:
  HillClimber(std::vector<Value>& values, Workspace& workspace, RandomGenerator& rng, DrawTerm draw)
      : values_(values), terms_(workspace.terms), evaluator_(workspace), rng_(rng), draw_(draw) {
    evaluator_.BoundCalls(kCallsForAtom);
  }

  // Each try changes one variable of an atom that has the wrong value.
  void Meet(const std::vector<AtomGoal>& goals) {
    std::vector<const Expr*> unmet = Unmet(goals);
    for (int tries = 0; tries < kTriesForGoals && !unmet.empty(); ++tries) {
      const Expr& atom = *PickOne(rng_, unmet);
      std::vector<const Expr*> variables;
      ForEachVariable(atom, [&](const Expr& variable) { variables.push_back(&variable); });
      if (variables.empty()) continue;
      const Expr& variable = *PickOne(rng_, variables);
      const Value before = std::exchange(values_[variable.index()], Candidate(atom, variable));
      if (std::vector<const Expr*> left = Unmet(goals); left.size() <= unmet.size()) {
        unmet = std::move(left);
      } else {
        values_[variable.index()] = before;
      }
    }
  }

 private:
  std::optional<Value> Computed(const Expr& expr) {
    const Value value = evaluator_.Evaluate(expr, values_.data());
    if (!evaluator_.faulted()) return value;
    evaluator_.TakeFault();
    return std::nullopt;
  }

  std::vector<const Expr*> Unmet(const std::vector<AtomGoal>& goals) {
    std::vector<const Expr*> unmet;
    for (const auto& [atom, truth] : goals) {
      if (Computed(atom) != (truth ? 1 : 0)) unmet.push_back(&atom);
    }
    return unmet;
  }

  // The value of another part of the atom, or a new term on the names in it.
  Value Candidate(const Expr& atom, const Expr& variable) {
    std::vector<const Expr*> peers;
    std::vector<Value> names;
    ForEachPart(atom, [&](const Expr& part) {
      if (part.sort == variable.sort && part != variable) peers.push_back(&part);
      if (part.op == Op::kVariable && !IsUnboxed(part.sort))
        AddFreeNames(terms_, values_[part.index()], names);
    });
    if (!peers.empty() && rng_.OneIn(2)) {
      const Expr& peer = *PickOne(rng_, peers);
      const std::optional<Value> value =
          variable.sort == kIntSort ? IntegerNear(atom, variable, peer) : Computed(peer);
      if (value) return *value;
    }
    if (rng_.OneIn(3)) names.clear();
    return draw_(variable.sort, names);
  }

  // Next to the peer, or else moved by the gap between the sides of a comparison.
  std::optional<Value> IntegerNear(const Expr& atom, const Expr& variable, const Expr& peer) {
    const auto small = [&](const Expr& expr) {
      const std::optional<Value> value = Computed(expr);
      return value && IsTestedInteger(*value) ? value : std::nullopt;
    };
    std::optional<Value> value = small(peer);
    if (atom.args.size() == 2 && atom.args[0].sort == kIntSort && atom.args[1].sort == kIntSort &&
        rng_.OneIn(2)) {
      const size_t side = rng_.Below(2);
      const std::optional<Value> from = small(atom.args[side]);
      const std::optional<Value> to = small(atom.args[1 - side]);
      if (from && to && small(variable)) value = values_[variable.index()] + *to - *from;
    }
    if (!value || !IsTestedInteger(*value)) return std::nullopt;
    return *value + static_cast<Value>(rng_.Below(3)) - 1;
  }

  std::vector<Value>& values_;
  const TermTable& terms_;
  Evaluator evaluator_;
  RandomGenerator& rng_;
  DrawTerm draw_;
};

}  // namespace

bool IsTestable(const Signature& signature, const Expr& atom) {
  const bool takes_wholes =
      atom.op == Op::kFresh || atom.op == Op::kEqual || atom.op == Op::kNotEqual;
  const bool computes = (atom.op >= Op::kNegate && atom.op <= Op::kOr) || atom.op == Op::kFresh ||
                        atom.op == Op::kFunction || atom.op == Op::kVariable ||
                        atom.op == Op::kLiteral ||
                        (atom.op == Op::kSolution && atom.sort == kNamesSort) ||
                        (atom.op == Op::kConstructor && !signature.symbol(atom.symbol()).binder);
  return computes && absl::c_all_of(atom.args, [&](const Expr& arg) {
           return (takes_wholes && WholeSolutionVariable(arg) != nullptr) ||
                  IsTestable(signature, arg);
         });
}

void ChooseAtomGoals(const Expr& guard, bool truth, RandomGenerator& rng,
                     std::vector<AtomGoal>& goals) {
  if (guard.op == Op::kNot) return ChooseAtomGoals(guard.args[0], !truth, rng, goals);
  if (guard.op != Op::kAnd && guard.op != Op::kOr) return goals.push_back({guard, truth});
  std::vector<const Expr*> juncts;
  ListJuncts(guard, guard.op, juncts);
  if (juncts.empty()) return;
  const bool needs_all = truth == (guard.op == Op::kAnd);
  const bool decides_alone = !rng.OneIn(4);
  const Expr* decisive = PickOne(rng, juncts);
  for (const Expr* junct : juncts) {
    const bool agrees = needs_all || junct == decisive || (!decides_alone && rng.OneIn(2));
    ChooseAtomGoals(*junct, agrees == truth, rng, goals);
  }
}

void MeetAtomGoals(const std::vector<AtomGoal>& goals, std::vector<Value>& values,
                   Workspace& workspace, RandomGenerator& rng, DrawTerm draw) {
  HillClimber(values, workspace, rng, draw).Meet(goals);
}

void AddFreeNames(const TermTable& terms, Value term, std::vector<Value>& names) {
  VisitSubterms(terms, static_cast<TermId>(term), [&](TermId part) {
    if (terms.head(part) == kFreeNameSymbol) names.push_back(part);
    return true;
  });
}

}  // namespace cham
