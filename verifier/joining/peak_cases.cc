#include "verifier/joining/peak_cases.h"

#include <utility>

#include "verifier/caps.h"

namespace cham {
namespace {

void AssumeApplied(Theory& theory, const SymbolicRule& rule, const Terms& values, PeakCase& into) {
  if (!theory.Covers(lemmas::kSymbolicSteps, {rule.index})) return;
  SymbolicTerms& terms = theory.terms;
  for (const Term truth : GuardsOf(terms, rule, values))
    into.facts.Assume(EvaluateTags(terms, truth, into.start.tags, /*collapsed=*/false));
  if (theory.traits[rule.index].computes_on_the_unnamed) return;
  for (const Absence& absence : rule.absences) {
    into.facts.Assume(Absence{Instantiate(terms, absence.criterion, values),
                              Instantiate(terms, absence.among, values)});
  }
}

std::optional<PeakCase> MakeCase(Theory& theory, const SymbolicState& start,
                                 std::span<const Redex> redexes, const Terms& conditions) {
  PeakCase made{start, Facts(theory.terms, theory.solver, start.solution),
                std::vector<SymbolicStep>()};
  for (const Term condition : conditions) made.facts.Assume(condition);
  for (const Redex& redex : redexes)
    AssumeApplied(theory, theory.rules[redex.rule], redex.values, made);
  if (made.facts.Contradictory()) return std::nullopt;
  for (const Redex& redex : redexes) {
    std::optional<SymbolicStep> step =
        ApplyRule(theory, theory.rules[redex.rule], redex.values, redex.frame, start.tags);
    if (!step) {
      made.steps.reset();
      break;
    }
    made.facts.Assume(step->defined);
    made.steps->push_back(*std::move(step));
  }
  if (made.facts.Contradictory()) return std::nullopt;
  return made;
}

}  // namespace

std::optional<std::vector<PeakCase>> CasesOf(Theory& theory, Term start,
                                             std::span<const Redex> redexes,
                                             const Terms& conditions) {
  SymbolicTerms& terms = theory.terms;
  Terms tags = terms.Collect(start, Form::kVariable);
  std::erase_if(tags, [&](Term variable) { return terms[variable].sort != kTagSort; });
  if (caps::kTags.ExceededBy(tags.size())) return std::nullopt;

  std::vector<PeakCase> cases;
  // Those with the most active tags first, since they show the most.
  for (size_t active = size_t{1} << tags.size(); active-- > 0;) {
    Substitution numbers;
    int64_t count = 0;
    for (size_t i = 0; i < tags.size(); ++i) {
      numbers[tags[i]] = terms.Literal(kTagSort, (active >> i & 1) != 0 ? ++count : kInactiveTag);
    }
    std::vector<Redex> numbered(redexes.begin(), redexes.end());
    for (Redex& redex : numbered) {
      if (tags.empty()) break;
      redex.frame = terms.Substitute(redex.frame, numbers);
      for (Term& value : redex.values) value = terms.Substitute(value, numbers);
    }
    for (TagGraph& shape : TagGraph::AllShapes(static_cast<size_t>(count))) {
      std::optional<PeakCase> made = MakeCase(
          theory, {terms.Substitute(start, numbers), std::move(shape)}, numbered, conditions);
      if (made) cases.push_back(*std::move(made));
    }
  }
  return cases;
}

}  // namespace cham
