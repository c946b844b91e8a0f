#include "runtime/rules/rule_check.h"

#include <fmt/core.h>

#include <tuple>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "runtime/base/status.h"
#include "runtime/rules/molecule_variables.h"
#include "runtime/rules/patterns.h"
#include "runtime/rules/scoping.h"
#include "runtime/rules/substitutions.h"
#include "runtime/rules/unbound.h"

namespace cham {
namespace {

void SplitConjunction(Expr guard, std::vector<Expr>& conjuncts) {
  if (guard.op != Op::kAnd) {
    conjuncts.push_back(std::move(guard));
    return;
  }
  for (Expr& arg : guard.args) SplitConjunction(std::move(arg), conjuncts);
}

std::vector<Expr> Conjuncts(std::vector<Expr> guards) {
  std::vector<Expr> conjuncts;
  for (Expr& guard : guards) SplitConjunction(std::move(guard), conjuncts);
  return conjuncts;
}

class RuleChecker {
 public:
  RuleChecker(const Signature& signature, Rule& rule) : signature_(signature), rule_(rule) {}

  absl::Status Check() {
    CHAM_RETURN_IF_ERROR(CheckPatterns());
    CHAM_RETURN_IF_ERROR(CheckProducts());
    CHAM_RETURN_IF_ERROR(CheckSubstitutions(signature_, rule_));
    CHAM_RETURN_IF_ERROR(FindComprehensions());
    CHAM_RETURN_IF_ERROR(CheckInhibitorGuards());
    for (Expr& guard : Conjuncts(std::exchange(rule_.guards, {}))) {
      CHAM_RETURN_IF_ERROR(Place(std::move(guard)));
    }
    if (rule_.label) CHAM_RETURN_IF_ERROR(CheckBound(*rule_.label));
    CHAM_RETURN_IF_ERROR(CheckTreeActions());
    for (const VariableId id : BinderVariables(signature_, rule_.right)) {
      if (rule_.variables[id].sort == kNameSort && !owners_.contains(id) &&
          bound_.insert(id).second) {
        rule_.fresh_names.push_back(id);
      }
    }
    absl::c_sort(rule_.fresh_names);
    CHAM_RETURN_IF_ERROR(CheckBound(rule_.right));
    CHAM_RETURN_IF_ERROR(CheckBinders(signature_, rule_));
    return CheckTags(signature_, rule_);
  }

 private:
  absl::Status CheckPatterns() {
    size_t molecules = 0;
    size_t copies = 0;  // Among them.
    const auto too_many = [&] {
      return molecules - copies > kMaxLeftMolecules || molecules > kMaxLeftCopies;
    };
    const auto check = [&](Expr& pattern) {
      ExtractComputations(signature_, pattern, rule_.variables, rule_.guards);
      ForEachPart(pattern, [&](const Expr& part) {
        molecules += part.sort == kMoleculeSort;
        copies += FurtherCopiesIn(part);
      });
      return CheckPattern(signature_, pattern);
    };
    CHAM_RETURN_IF_ERROR(check(rule_.left));
    for (const Expr& member : rule_.left.args) rule_.whole |= member.op == Op::kRest;
    const std::pair on_the_left = {molecules, copies};
    for (Inhibitor& inhibitor : rule_.inhibitors) {
      if (too_many()) break;
      std::tie(molecules, copies) = on_the_left;
      CHAM_RETURN_IF_ERROR(check(inhibitor.pattern));
      const Expr* spread = FindOp(inhibitor.pattern, Op::kEach);
      for (const Expr& member : inhibitor.pattern.args) {
        if (member.op == Op::kRest) spread = &member;
      }
      if (spread != nullptr) {
        return ErrorAt(spread->position, "`unless` looks for single molecules; it takes no `...`");
      }
    }
    if (!too_many()) return absl::OkStatus();
    return ErrorAt(rule_.position,
                   fmt::format("a rule may match at most {} molecules, or {} with copies",
                               kMaxLeftMolecules, kMaxLeftCopies));
  }

  // The members of a solution that repeat the one before, and have no solution or binder in them.
  size_t FurtherCopiesIn(const Expr& solution) const {
    const auto nests = [&](const Expr& part) {
      if (part.op == Op::kConstructor) return signature_.symbol(part.symbol()).binder.has_value();
      return signature_.sort(part.sort).holds_solutions;
    };
    size_t copies = 0;
    for (size_t i = 1; solution.op == Op::kSolution && i < solution.args.size(); ++i) {
      const Expr& member = solution.args[i];
      copies += member.sort == kMoleculeSort && member == solution.args[i - 1] &&
                FindPart(member, nests) == nullptr;
    }
    return copies;
  }

  absl::Status CheckProducts() const {
    const Expr* product = FindOp(rule_.right, Op::kCombine);
    for (const Expr& guard : rule_.guards) {
      if (const Expr* tested = FindOp(guard, Op::kCombine))
        return ErrorAt(tested->position, "a product of solutions stands only on the right side");
    }
    if (product == nullptr || !(signature_.has_tags() || signature_.has_open_binders()))
      return absl::OkStatus();
    return ErrorAt(product->position,
                   "a product of solutions copies molecules, so the cham's molecules cannot have "
                   "tags or bind names");
  }

  absl::Status FindComprehensions() {
    for (const Expr* variable : LooseVariables(rule_.left, {})) bound_.insert(variable->variable());

    const Expr* clash = nullptr;
    ForEachPart(rule_.left, [&](Expr& each) {
      if (each.op != Op::kEach) return;
      each.value = static_cast<int64_t>(rule_.comprehensions.size());
      Comprehension& comprehension = rule_.comprehensions.emplace_back();
      ForEachVariable(each, [&](const Expr& variable) {
        if (bound_.contains(variable.variable())) {
          if (signature_.sort(variable.sort).holds_solutions) clash = &variable;
          return;
        }
        const auto [owner, added] = owners_.try_emplace(variable.variable(), each.index());
        if (added) comprehension.locals.push_back(variable.variable());
        if (owner->second != each.index()) clash = &variable;
      });
    });
    for (const Inhibitor& inhibitor : rule_.inhibitors) {
      ForEachVariable(inhibitor.pattern, [&](const Expr& variable) {
        if (owners_.contains(variable.variable())) clash = &variable;
      });
    }
    if (clash == nullptr) return absl::OkStatus();
    return ErrorAt(clash->position,
                   fmt::format("a comprehension cannot share `{}` with another pattern",
                               rule_.variables[clash->variable()].name));
  }

  // The written guards are not placed yet, so an inhibitor has only those for its computed
  // molecules.
  absl::Status CheckInhibitorGuards() const {
    for (const Inhibitor& inhibitor : rule_.inhibitors) {
      VariableSet known = bound_;
      for (const VariableId own : VariablesOf(inhibitor.pattern)) known.insert(own);
      for (const Expr& guard : inhibitor.guards) {
        if (const Expr* fold = FindOp(guard, Op::kEach))
          return ErrorAt(fold->position, "this guard cannot fold");
        CHAM_RETURN_IF_ERROR(RequireBound(rule_.variables, known, guard));
      }
    }
    return absl::OkStatus();
  }

  // A guard belongs to the inhibitors or the comprehension whose own variables it tests.
  absl::Status Place(Expr guard) {
    const std::vector<const Expr*> loose = LooseVariables(guard, bound_);
    if (const std::optional<size_t> selected = SelectedBy(guard, loose)) {
      const Expr* nested = FindPart(guard, [&](const Expr& part) {
        return part.op == Op::kVariable && bound_.contains(part.variable()) &&
               signature_.sort(part.sort).holds_solutions;
      });
      if (nested != nullptr) {
        return ErrorAt(nested->position, "a comprehension's guard cannot test an outer solution");
      }
      CHAM_RETURN_IF_ERROR(CheckBound(guard, std::nullopt, selected));
      rule_.comprehensions[*selected].guards.push_back(std::move(guard));
      return absl::OkStatus();
    }
    if (loose.empty()) {
      CHAM_RETURN_IF_ERROR(CheckBound(guard));
      rule_.guards.push_back(std::move(guard));
      return absl::OkStatus();
    }
    if (const Expr* fold = FindOp(guard, Op::kEach)) {
      CHAM_RETURN_IF_ERROR(CheckBound(guard));
      return ErrorAt(fold->position, "this guard cannot fold");
    }
    bool placed = false;
    for (Inhibitor& inhibitor : rule_.inhibitors) {
      const std::vector<VariableId> own = VariablesOf(inhibitor.pattern);
      if (absl::c_all_of(loose,
                         [&](auto* v) { return absl::c_linear_search(own, v->variable()); })) {
        inhibitor.guards.push_back(guard);
        placed = true;
      }
    }
    return placed ? absl::OkStatus() : Unbound(rule_.variables, bound_, *loose[0]);
  }

  // The comprehension whose variables a guard tests one molecule at a time: outside any fold, or in
  // a fold over an earlier comprehension.
  std::optional<size_t> SelectedBy(const Expr& guard, const std::vector<const Expr*>& loose) const {
    if (!loose.empty()) return OwnerOf(*loose[0]);
    std::optional<size_t> selected;
    ForEachPart(guard, [&](const Expr& fold) {
      if (fold.op != Op::kEach) return;
      ForEachVariable(fold, [&](const Expr& variable) {
        if (OwnerOf(variable) > OwnerOf(fold)) selected = std::max(selected, OwnerOf(variable));
      });
    });
    return selected;
  }

  bool TakesBefore(size_t earlier, size_t later) const {
    return earlier < later &&
           FindPart(
               rule_.left,
               [&](const Expr& solution) {
                 return absl::c_count_if(solution.args, [&](const Expr& each) {
                          return each.op == Op::kEach &&
                                 (each.index() == earlier || each.index() == later);
                        }) == 2;
               }) != nullptr;
  }

  // Also tells each kEach its comprehension. `expr` may be part of a guard of `selected`.
  absl::Status CheckBound(Expr& expr, std::optional<size_t> inside = std::nullopt,
                          std::optional<size_t> selected = std::nullopt) {
    if (expr.op == Op::kVariable && !bound_.contains(expr.variable())) {
      const auto owner = owners_.find(expr.variable());
      if (owner == owners_.end()) return Unbound(rule_.variables, bound_, expr);
      if (owner->second == inside || owner->second == selected) return absl::OkStatus();
      return ErrorAt(expr.position,
                     fmt::format("`{}` has a value for each molecule of its comprehension, so it "
                                 "needs a `...` of its own",
                                 rule_.variables[expr.variable()].name));
    }
    if (expr.op == Op::kRest && expr.args[0].op == Op::kVariable && !inside && !selected &&
        OwnerOf(expr))
      expr = Apply(Op::kEach, expr.sort, {expr});
    if (expr.op == Op::kEach) {
      if (inside) return ErrorAt(expr.position, "one comprehension cannot stand inside another");
      inside = OwnerOf(expr);
      if (!inside && rule_.comprehensions.size() == 1) inside = 0;
      if (!inside) {
        return ErrorAt(
            expr.position,
            "this `...` needs a variable from a comprehension on the left, to repeat over");
      }
      if (selected && !TakesBefore(*inside, *selected)) {
        return ErrorAt(expr.position,
                       "a comprehension's guard can fold only over an earlier comprehension of the "
                       "same solution");
      }
      expr.value = static_cast<int64_t>(*inside);
    }
    for (Expr& arg : expr.args) CHAM_RETURN_IF_ERROR(CheckBound(arg, inside, selected));
    return absl::OkStatus();
  }

  // The first comprehension that has a variable in `expr`.
  std::optional<size_t> OwnerOf(const Expr& expr) const {
    std::optional<size_t> first;
    for (const VariableId variable : VariablesOf(expr)) {
      if (const auto owner = owners_.find(variable); owner != owners_.end())
        first = std::min(first.value_or(owner->second), owner->second);
    }
    return first;
  }

  absl::Status CheckTreeActions() {
    const VariableSet matched = bound_;
    for (TreeAction& action : rule_.tree_actions) {
      for (size_t i = 0; i < action.tags.size(); ++i) {
        Expr& tag = action.tags[i];
        if (!action.makes(i)) {
          CHAM_RETURN_IF_ERROR(CheckBound(tag));
        } else if (owners_.contains(tag.variable()) || !bound_.insert(tag.variable()).second) {
          return ErrorAt(tag.position, "a tag that this action makes needs a new variable");
        }
      }
      if (action.makes_tags() || action.tags.empty()) continue;
      // An action that needs active or parallel tags brings that guard with it.
      const Expr needed =
          Apply(action.tags.size() == 2 ? Op::kParallel : Op::kActive, kBoolSort, action.tags);
      for (const Expr& tag : action.tags) {
        if (!matched.contains(tag.variable())) return Unbound(rule_.variables, matched, tag);
      }
      if (!absl::c_linear_search(rule_.guards, needed)) rule_.guards.push_back(needed);
    }
    return absl::OkStatus();
  }

  const Signature& signature_;
  Rule& rule_;
  VariableSet bound_;
  absl::flat_hash_map<VariableId, size_t> owners_;  // The comprehension of each local variable.
};

}  // namespace

absl::StatusOr<std::vector<Rule>> CheckRule(const Signature& signature, Rule written) {
  CHAM_ASSIGN_OR_RETURN(std::vector<Rule> rules,
                        ExpandMoleculeVariables(signature, std::move(written)));
  for (Rule& rule : rules) CHAM_RETURN_IF_ERROR(RuleChecker(signature, rule).Check());
  return rules;
}

absl::Status CheckEquation(const Signature& signature, Equation& equation) {
  VariableSet bound;
  for (Expr& parameter : equation.parameters) {
    ExtractComputations(signature, parameter, equation.variables, equation.guards);
    for (const VariableId id : VariablesOf(parameter)) bound.insert(id);
  }
  equation.guards = Conjuncts(std::move(equation.guards));

  Expr whole = Apply(Op::kFunction, kInternalSort, equation.parameters);
  absl::c_copy(equation.guards, std::back_inserter(whole.args));
  whole.args.push_back(equation.result);
  const Expr* refused = FindPart(whole, [&](const Expr& part) {
    return part.op == Op::kSolution || part.op == Op::kEach || part.op == Op::kSubstitute ||
           (part.op == Op::kConstructor && signature.symbol(part.symbol()).binder);
  });
  if (refused != nullptr) {
    return ErrorAt(refused->position, "an equation cannot use solutions, binders or `...`");
  }
  return RequireBound(equation.variables, bound, whole);
}

}  // namespace cham
