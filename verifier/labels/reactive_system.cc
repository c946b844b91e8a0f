#include "verifier/labels/reactive_system.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "runtime/base/status.h"
#include "runtime/lts/graph.h"
#include "runtime/term/canonical.h"
#include "verifier/caps.h"

namespace cham {
namespace {

// Canonical forms are costly, so they are computed only where two steps have the same shape.
void DropRepeatedSteps(OpenTerms& terms, std::vector<ContextualStep>& steps) {
  const auto shape_key = [&](const ContextualStep& step) {
    TermIds label = step.conditions;
    absl::c_copy(step.provisos, std::back_inserter(label));
    label.push_back(step.context);
    label.push_back(step.label == kNoTerm ? terms.table().FreeName(step.rule->name) : step.label);
    label.push_back(terms.Truth(step.label == kNoTerm));
    return std::pair(terms.Tuple(label), terms.table().shape(step.target));
  };
  absl::flat_hash_map<std::pair<TermId, uint32_t>, size_t> alike;
  for (const ContextualStep& step : steps) ++alike[shape_key(step)];
  absl::flat_hash_set<std::pair<TermId, TermId>> seen;
  std::erase_if(steps, [&](const ContextualStep& step) {
    const std::pair<TermId, uint32_t> key = shape_key(step);
    if (alike[key] == 1 || terms.watchdog().stopped()) return false;
    terms.watchdog().Poll();
    return !seen.emplace(key.first, Canonical(terms.table(), step.target)).second;
  });
}

}  // namespace

absl::StatusOr<std::unique_ptr<ReactiveSystem>> ReactiveSystem::Of(const Program& source,
                                                                   Watchdog& watchdog) {
  OpenSignature symbols(source.cham);
  if (symbols.signature()->symbols().size() > kMaxSymbols) {
    return absl::InvalidArgumentError("cham: the cham has too many constructors to derive labels");
  }
  return std::make_unique<ReactiveSystem>(source, std::move(symbols), watchdog);
}

ReactiveSystem::ReactiveSystem(const Program& source, OpenSignature symbols, Watchdog& watchdog)
    : terms_(source, std::move(symbols), watchdog),
      rules_(terms_),
      heater_(terms_, rules_),
      machine_(terms_),
      printer_(terms_, rules_) {}

absl::StatusOr<TermId> ReactiveSystem::Start(TermId configuration) {
  const TermId imported = terms_.Import(configuration);
  printer_.Reserve(imported);
  CHAM_ASSIGN_OR_RETURN(const TermId state, machine_.Heat(imported));
  if (caps::kOpenHeight.ExceededBy(terms_.Height(state))) return NestsTooDeep();
  return state;
}

absl::StatusOr<TermId> ReactiveSystem::Heat(TermId solution) {
  CHAM_ASSIGN_OR_RETURN(const TermId heated, heater_.Heat(solution));
  if (rules_.heats_locally() || terms_.IsOpen(heated)) return heated;
  CHAM_ASSIGN_OR_RETURN(const TermId state, machine_.Heat(heated));
  if (caps::kOpenHeight.ExceededBy(terms_.Height(state))) return NestsTooDeep();
  return state;
}

TermId ReactiveSystem::Plug(TermId context, TermId state) {
  if (terms_.Contains(context, terms_.Hole())) {
    // A context may hold a copy of one of the state's membranes.
    terms_.AvoidNamesOf(terms_.Tuple({context, state}));
    return terms_.Substitute(terms_.Apart(context), {{terms_.Hole(), state}});
  }
  const TermId process = rules_.AsProcess(state);
  if (process == kNoTerm) return kNoTerm;
  const TermId hole = terms_.Hole(terms_.SortOf(process));
  return terms_.Contains(context, hole) ? terms_.Substitute(context, {{hole, process}}) : kNoTerm;
}

absl::StatusOr<ContextualSteps> ReactiveSystem::Transitions(TermId state, Contexts contexts,
                                                            TermId beside) {
  if (rules_.Losing(Loss::kAllLabels, false) != nullptr)
    return ContextualSteps{.exhaustive = false};
  CHAM_ASSIGN_OR_RETURN(ContextualSteps found,
                        DeriveSteps(terms_, rules_, rules_.reactions(), state, contexts,
                                    beside == kNoTerm ? state : beside));
  for (ContextualStep& step : found.steps) {
    CHAM_ASSIGN_OR_RETURN(step.target, Heat(step.target));
  }
  if (!rules_.opaque_reactions().empty() && !terms_.IsOpen(state)) {
    CHAM_ASSIGN_OR_RETURN(const std::vector<GroundStep> own, machine_.Reactions(state));
    for (const auto& [rule, label, target] : own) {
      if (!absl::c_linear_search(rules_.opaque_reactions(), rule)) continue;
      if (caps::kOpenHeight.ExceededBy(terms_.Height(target))) return NestsTooDeep();
      found.steps.push_back(
          {.rule = rule, .context = EmptyContext(), .label = label, .target = target});
    }
  }
  DropRepeatedSteps(terms_, found.steps);
  if (terms_.watchdog().stopped()) return absl::CancelledError();
  return found;
}

absl::StatusOr<ContextualSteps> ReactiveSystem::Barbs(TermId state, Contexts contexts,
                                                      TermId beside) {
  if (rules_.barbs().empty()) return ContextualSteps{};
  CHAM_ASSIGN_OR_RETURN(ContextualSteps found,
                        DeriveSteps(terms_, rules_, rules_.barbs(), state, contexts,
                                    beside == kNoTerm ? state : beside));
  if (terms_.watchdog().stopped()) return absl::CancelledError();
  return found;
}

std::string ReactiveSystem::Shown(const ContextualStep& step) {
  return step.label == kNoTerm || Printed(step.label) == kSilentLabel ? "" : Printed(step.label);
}

const std::string& ReactiveSystem::Printed(TermId label) {
  const auto [entry, is_new] = printed_.try_emplace(label);
  if (is_new) entry->second = printer_.Part(label);
  return entry->second;
}

}  // namespace cham
