#include "verifier/labels/open_heater.h"

#include <fmt/core.h>

#include "absl/algorithm/container.h"
#include "verifier/caps.h"

namespace cham {

absl::StatusOr<TermId> OpenHeater::Heat(TermId solution) {
  Watchdog& watchdog = terms_.watchdog();
  terms_.AvoidNamesOf(solution);
  steps_ = 0;
  error_ = absl::OkStatus();
  watchdog.BeginHeating();
  const TermId body = HeatSolution(solution, 0);
  watchdog.EndHeating();
  if (watchdog.stopped()) return absl::CancelledError();
  if (!error_.ok()) return error_;
  if (caps::kOpenHeight.ExceededBy(terms_.Height(body))) return NestsTooDeep();
  return rules_.scopes().Enclose(body);
}

TermId OpenHeater::HeatWithin(TermId term, size_t depth) {
  if (caps::kOpenHeight.ExceededBy(depth)) error_.Update(NestsTooDeep());
  if (!terms_.table().has_solutions(term) || !error_.ok()) return term;
  if (terms_.Head(term) == kSolutionSymbol) return HeatSolution(term, depth);
  TermIds arguments = terms_.Arguments(term);
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (!terms_.IsFrozen({{term, i}})) arguments[i] = HeatWithin(arguments[i], depth + 1);
  }
  return terms_.Rebuild(term, arguments);
}

TermId OpenHeater::HeatSolution(TermId solution, size_t depth) {
  TermIds done;
  TermIds waiting = terms_.Arguments(solution);
  done.reserve(waiting.size());
  while (!waiting.empty() && error_.ok() && !terms_.watchdog().stopped()) {
    TermId molecule = waiting.back();
    waiting.pop_back();
    std::optional<TermId> products;
    if (rules_.scopes().Floats(molecule)) {
      products = terms_.table().child(molecule, 1);
    } else if (terms_.IsRigid(molecule) && !heated_.contains(molecule)) {
      molecule = HeatWithin(molecule, depth + 1);
      products = Rewrite(molecule);
      if (!products && error_.ok() && !terms_.watchdog().stopped()) heated_.insert(molecule);
    }
    if (products) {
      absl::c_copy(terms_.Arguments(*products), std::back_inserter(waiting));
    } else {
      done.push_back(molecule);
    }
  }
  return terms_.Solution(done);
}

std::optional<TermId> OpenHeater::Rewrite(TermId molecule) {
  const TermId alone = terms_.Solution({molecule});
  for (const OpenRule& rule : rules_.local_rules()) {
    if (terms_.Head(rule.pattern.members[0]) != terms_.Head(molecule)) continue;
    std::optional<TermId> result;
    OpenMatcher matcher(terms_);
    matcher.Match(rule.left, alone, [&] {
      const std::optional<TermIds> residue = result ? std::nullopt : matcher.Residue(rule.guards);
      if (!residue || terms_.IsOpen(terms_.Tuple(*residue))) return;
      Bindings values = matcher.values();
      MakeNewNames(terms_, rule, values);
      // A closed guard that is neither true nor false is a fault.
      result = residue->empty() ? terms_.Substitute(rule.right, values) : residue->front();
    });
    // An instance in which the step would meet a fault does not take it.
    if (!result || (terms_.MayFault(*result) && !FollowFrom(terms_.PartialOperations(*result),
                                                            terms_.PartialOperations(molecule)))) {
      continue;
    }
    if (++steps_ > terms_.watchdog().limits().max_heating)
      terms_.watchdog().Halt(Stop::kMaxHeating);
    if (terms_.Role(*result) == SymbolRole::kFault) {
      error_.Update(FaultInRule(terms_, *rule.written, *result));
    } else if (caps::kOpenHeight.ExceededBy(terms_.Height(*result))) {
      error_.Update(NestsTooDeep());
    }
    return error_.ok() ? result : std::nullopt;
  }
  return std::nullopt;
}

absl::Status FaultInRule(OpenTerms& terms, const Rule& rule, TermId fault) {
  return ErrorAt(rule.position, fmt::format("in rule `{}`: {}", rule.name, terms.ReasonOf(fault)));
}

absl::Status NestsTooDeep() {
  return absl::OutOfRangeError(
      fmt::format("cham: labels are derived only where membranes nest at most {} deep",
                  caps::kOpenHeight.value / 2));
}

}  // namespace cham
