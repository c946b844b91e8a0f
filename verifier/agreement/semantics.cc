#include "verifier/agreement/semantics.h"

#include <fmt/core.h>

#include <string>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "runtime/base/status.h"
#include "runtime/rules/substitutions.h"
#include "runtime/term/traversal.h"
#include "verifier/caps.h"

namespace cham {
namespace {

absl::Status ErrorIn(const auto& rule, const std::string& why) {
  return ErrorAt(rule.position, fmt::format("in the SOS rule `{}`: {}", rule.name, why));
}

// A substitution gets the guards that it would have in a rule of the cham.
std::vector<Expr> WithImpliedGuards(const Signature& signature, const auto& written,
                                    std::vector<Expr> patterns, const std::vector<Expr>& results) {
  Rule rule{.variables = written.variables,
            .left = Apply(Op::kSolution, kSolutionSort, std::move(patterns))};
  std::vector<Expr> guards = written.guards;
  for (const Expr& result : results) {
    rule.right = result;
    // It refuses to replace a name that came in a label. LeavesItsBinder sees to those.
    CheckSubstitutions(signature, rule).IgnoreError();
    for (Expr& guard : std::exchange(rule.guards, {})) {
      if (!absl::c_linear_search(guards, guard)) guards.push_back(std::move(guard));
    }
  }
  return guards;
}

// Whether `target` has a bound name that is neither free in `source` nor carried by `label`.
bool LeavesItsBinder(const TermTable& terms, TermId target, TermId source, TermId label) {
  bool leaves = false;
  VisitSubterms(terms, target, [&](TermId part) {
    leaves |= terms.head(part) == kPrivateNameSymbol && !Mentions(terms, source, part) &&
              !Mentions(terms, label, part);
    return !leaves && terms.has_private_names(part);
  });
  return leaves;
}

}  // namespace

Semantics::Semantics(const Plans& plans, Program& program, Watchdog& watchdog)
    : workspace_(plans, program, watchdog),
      evaluator_(workspace_),
      matcher_(workspace_, evaluator_) {
  const Signature& signature = *plans.cham.signature;
  for (const Axiom& axiom : plans.cham.axioms)
    guards_[&axiom] = WithImpliedGuards(signature, axiom, {axiom.left}, {axiom.right});
  for (const Inference& rule : plans.cham.inferences) {
    std::vector<Expr> patterns = {rule.conclusion.source};
    std::vector<Expr> results = {rule.conclusion.label, rule.conclusion.target};
    for (const Judgement& premise : rule.premises) {
      patterns.insert(patterns.end(), {premise.label, premise.target});
      results.push_back(premise.source);
    }
    guards_[&rule] = WithImpliedGuards(signature, rule, std::move(patterns), results);
  }
}

absl::StatusOr<Value> Semantics::Evaluate(const auto& rule, TermId source, const Expr& expr,
                                          SosBinding& binding) {
  const TermTable& terms = workspace_.terms;
  const auto captures = [&](const Expr& variable) {
    if (variable.op != Op::kVariable) return false;
    const auto names = static_cast<TermId>(binding.values[variable.index()]);
    return terms.head(names) == kFreeNameSymbol || Mentions(terms, source, names);
  };
  const Expr* capture = FindPart(expr, [&](const Expr& part) {
    if (part.op != Op::kConstructor) return false;
    const std::optional<size_t> binder = terms.signature().symbol(part.symbol()).binder;
    return binder && FindPart(part.args[*binder], captures) != nullptr;
  });
  if (capture != nullptr) return ErrorIn(rule, "it binds a name that was free, and captures it");
  const Value value = evaluator_.Evaluate(expr, binding.values.data());
  if (evaluator_.faulted()) return ErrorIn(rule, evaluator_.TakeFault());
  return value;
}

absl::StatusOr<bool> Semantics::Allows(const auto& rule, TermId source, SosBinding& binding) {
  for (const Expr& guard : guards_.at(&rule)) {
    CHAM_ASSIGN_OR_RETURN(const Value holds, Evaluate(rule, source, guard, binding));
    if (holds == 0) return false;
  }
  return true;
}

absl::StatusOr<SosMoves> Semantics::Moves(TermId process) {
  const TermTable& terms = workspace_.terms;
  workspace_.state.names = NameSupply::After(terms, process);
  CHAM_ASSIGN_OR_RETURN(const TermId normal, Normalise(process, 0));
  CHAM_ASSIGN_OR_RETURN(SosMoves moves, Derive(normal, 0));
  // No rule is left to replace or bind the name that such a label carries.
  std::erase_if(moves, [&](const SosMove& move) {
    return !IsUnboxed(move.sort) && terms.has_private_names(move.label);
  });
  return moves;
}

// Applies the oriented axioms outside frozen arguments, from the inside out, until none is left.
absl::StatusOr<TermId> Semantics::Normalise(TermId term, int depth) {
  TermTable& terms = workspace_.terms;
  const SymbolId head = terms.head(term);
  if (head < kFirstDeclaredSymbol || matcher_.oriented().empty()) return term;
  std::vector<Value> arguments = OpenArguments(terms, term, workspace_.state.names);
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (!terms.symbol(term).is_term(i) || terms.symbol(term).freezes(i)) continue;
    CHAM_ASSIGN_OR_RETURN(arguments[i], Normalise(static_cast<TermId>(arguments[i]), depth + 1));
  }
  term = MakeClosed(terms, head, arguments);
  for (const Axiom* axiom : matcher_.oriented()) {
    if (axiom->left.symbol() != terms.head(term)) continue;
    for (SosBinding& binding :
         matcher_.Matches(axiom->left, term, SosBinding(axiom->variables.size()))) {
      CHAM_ASSIGN_OR_RETURN(const bool allowed, Allows(*axiom, term, binding));
      if (!allowed) continue;
      if (caps::kPremiseDepth.ExceededBy(depth))
        return ErrorIn(*axiom, "read from left to right, the axioms do not come to an end");
      CHAM_ASSIGN_OR_RETURN(const Value next, Evaluate(*axiom, term, axiom->right, binding));
      if (LeavesItsBinder(terms, static_cast<TermId>(next), term, term)) continue;
      return Normalise(static_cast<TermId>(next), depth + 1);
    }
  }
  return term;
}

absl::StatusOr<SosMoves> Semantics::Derive(TermId process, int depth) {
  Derivation derivation{process, depth};
  for (const Inference& rule : workspace_.plans.cham.inferences) {
    for (SosBinding& binding :
         matcher_.Matches(rule.conclusion.source, process, SosBinding(rule.variables.size()))) {
      if (caps::kPremiseDepth.ExceededBy(depth))
        return ErrorIn(rule,
                       fmt::format("premises go more than {} deep", caps::kPremiseDepth.value));
      CHAM_RETURN_IF_ERROR(Conclude(rule, 0, binding, derivation));
    }
  }
  return std::move(derivation.moves);
}

// Meets the premises from this one on, in every way.
absl::Status Semantics::Conclude(const Inference& rule, size_t premise, SosBinding& binding,
                                 Derivation& derivation) {
  const TermId process = derivation.process;
  if (premise < rule.premises.size()) {
    const Judgement& wanted = rule.premises[premise];
    CHAM_ASSIGN_OR_RETURN(const Value source, Evaluate(rule, process, wanted.source, binding));
    const auto [given, is_new] = derivation.premises.try_emplace({premise, source});
    if (is_new) {
      CHAM_ASSIGN_OR_RETURN(
          given->second,
          Derive(static_cast<TermId>(source), derivation.depth + static_cast<int>(premise) + 1));
    }
    for (const SosMove& move : given->second) {
      if (move.sort != wanted.label.sort || (move.target == kNoTerm) != IsBarb(wanted)) continue;
      for (const SosBinding& labelled : matcher_.Matches(wanted.label, move.label, binding)) {
        for (SosBinding& further : matcher_.Matches(wanted.target, move.target, labelled))
          CHAM_RETURN_IF_ERROR(Conclude(rule, premise + 1, further, derivation));
      }
    }
    return absl::OkStatus();
  }
  CHAM_ASSIGN_OR_RETURN(const bool allowed, Allows(rule, process, binding));
  if (!allowed) return absl::OkStatus();
  for (const Exclusion& exclusion : rule.exclusions) {
    CHAM_ASSIGN_OR_RETURN(const Value term, Evaluate(rule, process, exclusion.term, binding));
    if (!matcher_.Matches(exclusion.pattern, term, binding).empty()) return absl::OkStatus();
  }
  CHAM_ASSIGN_OR_RETURN(const Value label, Evaluate(rule, process, rule.conclusion.label, binding));
  CHAM_ASSIGN_OR_RETURN(const Value target,
                        Evaluate(rule, process, rule.conclusion.target, binding));
  const SosMove move{rule.conclusion.label.sort, label, static_cast<TermId>(target)};
  const TermId carrier = IsUnboxed(move.sort) ? process : static_cast<TermId>(label);
  if (move.target == kNoTerm || !LeavesItsBinder(workspace_.terms, move.target, process, carrier))
    derivation.moves.insert(move);
  return absl::OkStatus();
}

}  // namespace cham
