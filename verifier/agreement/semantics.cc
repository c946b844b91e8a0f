#include "verifier/agreement/semantics.h"

#include <fmt/core.h>

#include "runtime/base/status.h"

namespace cham {
namespace {

absl::Status ErrorIn(const Inference& rule, const std::string& why) {
  return ErrorAt(rule.position, fmt::format("in the SOS rule `{}`: {}", rule.name, why));
}

}  // namespace

Semantics::Semantics(const Plans& plans, Program& program, Watchdog& watchdog)
    : workspace_(plans, program, watchdog), evaluator_(workspace_) {}

absl::StatusOr<LabelledTerms> Semantics::Moves(TermId process) {
  workspace_.state.names = NameSupply::After(workspace_.terms, process);
  return Derive(process, 0);
}

absl::StatusOr<LabelledTerms> Semantics::Derive(TermId process, int depth) {
  LabelledTerms moves;
  for (const Inference& rule : workspace_.plans.cham.inferences) {
    workspace_.watchdog.Tick();
    Binding binding{std::vector<Value>(rule.variables.size()),
                    std::vector<bool>(rule.variables.size())};
    if (workspace_.watchdog.stopped() || !Matches(rule.conclusion.source, process, binding))
      continue;
    if (depth > kMaxProofDepth)
      return ErrorIn(rule, fmt::format("premises go more than {} deep", kMaxProofDepth));
    CHAM_RETURN_IF_ERROR(Conclude(rule, 0, std::move(binding), depth, moves));
  }
  return moves;
}

// Meets the premises from this one on, in every way.
absl::Status Semantics::Conclude(const Inference& rule, size_t premise, Binding binding, int depth,
                                 LabelledTerms& moves) {
  if (premise < rule.premises.size()) {
    const Judgement& wanted = rule.premises[premise];
    CHAM_ASSIGN_OR_RETURN(const Value source, Evaluate(rule, wanted.source, binding));
    CHAM_ASSIGN_OR_RETURN(const LabelledTerms given, Derive(static_cast<TermId>(source),
                                                            depth + static_cast<int>(premise) + 1));
    for (const auto& [label, target] : given) {
      Binding further = binding;
      if (Matches(wanted.label, label, further) && Matches(wanted.target, target, further)) {
        CHAM_RETURN_IF_ERROR(Conclude(rule, premise + 1, std::move(further), depth, moves));
      }
    }
    return absl::OkStatus();
  }
  for (const Expr& guard : rule.guards) {
    CHAM_ASSIGN_OR_RETURN(const Value holds, Evaluate(rule, guard, binding));
    if (holds == 0) return absl::OkStatus();
  }
  CHAM_ASSIGN_OR_RETURN(const Value label, Evaluate(rule, rule.conclusion.label, binding));
  CHAM_ASSIGN_OR_RETURN(const Value target, Evaluate(rule, rule.conclusion.target, binding));
  moves.emplace(label, target);
  return absl::OkStatus();
}

bool Semantics::Matches(const Expr& pattern, Value value, Binding& binding) {
  if (pattern.op == Op::kLiteral) return pattern.value == value;
  if (pattern.op != Op::kConstructor) {
    const size_t variable =
        (pattern.op == Op::kVariable ? pattern : *WholeSolutionVariable(pattern)).index();
    if (binding.bound[variable]) return binding.values[variable] == value;
    binding.bound[variable] = true;
    binding.values[variable] = value;
    return true;
  }
  TermTable& terms = workspace_.terms;
  if (terms.head(value) != pattern.symbol()) return false;
  const std::vector<Value> arguments =
      terms.symbol(value).has_closed_binder()
          ? Open(terms, static_cast<TermId>(value), workspace_.state.names)
          : std::vector<Value>(terms.arguments(value).begin(), terms.arguments(value).end());
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (!Matches(pattern.args[i], arguments[i], binding)) return false;
  }
  return true;
}

absl::StatusOr<Value> Semantics::Evaluate(const Inference& rule, const Expr& expr,
                                          Binding& binding) {
  const Value value = evaluator_.Evaluate(expr, binding.values.data());
  if (evaluator_.faulted()) return ErrorIn(rule, evaluator_.TakeFault());
  return value;
}

}  // namespace cham
