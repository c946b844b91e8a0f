#include "verifier/joining/stepper.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "verifier/caps.h"
#include "verifier/joining/absorption.h"
#include "verifier/peaks/peaks.h"

namespace cham {
namespace {

uint64_t SymbolsIn(const SymbolicTerms& terms, Term solution) {
  uint64_t symbols = 0;
  for (const Term member : terms[solution].args) {
    if (terms.IsExplicit(member)) symbols |= uint64_t{1} << (terms[member].value % 64);
  }
  return symbols;
}

bool IsLarge(const SymbolicTerms& terms, Term term) {
  int64_t size = 0;
  terms.Walk(term, [&](Term) { return ++size <= caps::kStateSize.value; });
  return caps::kStateSize.ExceededBy(size);
}

}  // namespace

SymbolicRuleIndex::SymbolicRuleIndex(Theory& theory) {
  for (const RuleKind kind : {RuleKind::kClean, RuleKind::kHeat, RuleKind::kReact}) {
    for (const SymbolicRule& rule : theory.rules) {
      if (rule.written->kind != kind || !Admits(theory.traits[rule.index])) continue;
      entries_[kind == RuleKind::kReact ? kReaction : kStructural].push_back(
          {rule, SymbolsIn(theory.terms, rule.left)});
    }
  }
  for (const SymbolicRule& rule : AbsorptionRules(theory)) {
    entries_[kStructural].push_back({rule, SymbolsIn(theory.terms, rule.left), /*repeated=*/true});
  }
}

const std::vector<SymbolicStep>& Stepper::Steps(const SymbolicState& state, Phase phase) {
  const auto [entry, is_new] = steps_[phase].try_emplace(state);
  if (is_new) entry->second = FindSteps(state, rule_index_.Of(phase), SIZE_MAX);
  return entry->second;
}

const std::optional<SymbolicStep>& Stepper::FirstStep(const SymbolicState& state) {
  const auto [entry, is_new] = first_steps_.try_emplace(state);
  if (is_new) {
    for (SymbolicStep& step : FindSteps(state, rule_index_.Of(kStructural), 1))
      entry->second = std::move(step);
  }
  return entry->second;
}

std::vector<SymbolicStep> Stepper::FindSteps(const SymbolicState& state,
                                             const std::vector<SymbolicRuleIndex::Entry>& rules,
                                             size_t most) {
  SymbolicTerms& terms = theory_.terms;
  std::vector<SymbolicStep> steps;
  if (IsLarge(terms, state.solution)) return steps;
  for (const TermPath& position : terms.LivePositions(state.solution)) {
    const Term solution = terms.At(state.solution, position);
    if (terms[solution].form != Form::kSolution) continue;
    const uint64_t present = SymbolsIn(terms, solution);
    for (const auto& [rule, needed, repeated] : rules) {
      if ((needed & ~present) != 0 || (rule.written->top && !(top_ && position.empty()))) continue;
      theory_.watchdog.Tick(8);
      if (theory_.watchdog.stopped()) return steps;
      for (SymbolicMatch& match :
           MatchPattern(terms, rule.left, solution, Form::kParameter).found) {
        // Comprehensions can partition a solution in many ways, and test each molecule in each.
        theory_.watchdog.Tick(std::ssize(rule.packs) * std::ssize(terms[solution].args));
        if (theory_.watchdog.stopped()) return steps;
        match.values.resize(rule.parameters.size(), kUnbound);
        if (!Applies(rule, match, state.tags)) continue;
        const Term frame =
            terms.ReplaceAt(state.solution, position, terms.Solution({HoleOf(terms)}));
        std::optional<SymbolicStep> step =
            ApplyRule(theory_, rule, std::move(match.values), frame, state.tags);
        if (!step || !AllHold({step->defined}, open_condition_)) continue;
        step->repeated = repeated;
        steps.push_back(*std::move(step));
        if (steps.size() == most) return steps;
      }
    }
  }
  return steps;
}

bool Stepper::Applies(const SymbolicRule& rule, const SymbolicMatch& match, const TagGraph& tags) {
  SymbolicTerms& terms = theory_.terms;
  for (const auto& [own, taken] : match.same_criteria) {
    if (Instantiate(terms, own, match.values) != taken) return false;
  }
  Terms conditions = match.conditions;
  absl::c_copy(GuardsOf(terms, rule, match.values), std::back_inserter(conditions));
  for (const Absence& absence : rule.absences) {
    const std::optional<Term> condition =
        facts_.ConditionFor({Instantiate(terms, absence.criterion, match.values),
                             Instantiate(terms, absence.among, match.values)});
    if (!condition) return false;
    conditions.push_back(*condition);
  }
  if (theory_.traits[rule.index].tests_tree) {
    for (Term& condition : conditions) {
      condition = EvaluateTags(terms, condition, tags, theory_.regime == TreeRegime::kCollapsing);
      if (TestsAlone(terms, condition)) return false;
    }
  }
  return AllHold(conditions, open_condition_);
}

bool Stepper::AllHold(const Terms& conditions, std::optional<Term>& first_open) {
  const SymbolicTerms& terms = theory_.terms;
  if (absl::c_linear_search(conditions, terms.Truth(false))) return false;
  std::optional<Term> open;
  for (const Term condition : conditions) {
    const Term decided = facts_.Decide(condition);
    if (decided == terms.Truth(false)) return false;
    if (decided != terms.Truth(true) && !open) open = decided;
  }
  // Tags and new names are numbered afresh in each state, so no fact can be about them.
  if (open && !first_open && !terms[*open].has_tags && !terms[*open].Has(Form::kNewName))
    first_open = open;
  return !open;
}

bool Stepper::Same(const SymbolicState& a, const SymbolicState& b) {
  SymbolicTerms& terms = theory_.terms;
  theory_.watchdog.Tick(8);
  if (theory_.watchdog.stopped()) return false;
  if (a == b || SameButForTags(a, b)) return true;
  if (a.tags != b.tags || terms[a.solution].outline != terms[b.solution].outline) return false;
  return absl::c_any_of(MatchPattern(terms, a.solution, b.solution, Form::kParameter).found,
                        [&](const SymbolicMatch& match) {
                          return AllHold({terms.All(match.conditions)}, open_equality_);
                        });
}

// Equality up to a permutation of the tags. Numbering the tags as they occur is not canonical
// where two molecules differ only in their tags.
bool Stepper::SameButForTags(const SymbolicState& a, const SymbolicState& b) {
  SymbolicTerms& terms = theory_.terms;
  if (!terms[a.solution].has_tags || terms[a.solution].shape != terms[b.solution].shape ||
      a.tags.size() != b.tags.size() || a.tags.Outline() != b.tags.Outline() ||
      caps::kPermutedTags.ExceededBy(a.tags.size())) {
    return false;
  }
  const Term pattern = terms.Rewrite(a.solution, [&](Term part) -> std::optional<Term> {
    if (!terms[part].has_tags) return part;
    if (terms[part].sort != kTagSort) return std::nullopt;
    return terms.Leaf(Form::kParameter, kTagSort, terms[part].value - 1);
  });
  return absl::c_any_of(MatchPattern(terms, pattern, b.solution, Form::kParameter).found,
                        [&](const auto& match) {
                          std::vector<Value> order;
                          for (const Term tag : match.values) {
                            if (tag == kUnbound || !terms[tag].has_tags) return false;
                            order.push_back(terms[tag].value);
                          }
                          // The tags without a molecule come last.
                          for (Value tag = 1; tag <= static_cast<Value>(b.tags.size()); ++tag) {
                            if (!absl::c_linear_search(order, tag)) order.push_back(tag);
                          }
                          return match.conditions.empty() && b.tags.Renumbered(order) == a.tags;
                        });
}

}  // namespace cham
