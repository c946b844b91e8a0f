#include "verifier/concrete/sampler.h"

#include "absl/algorithm/container.h"
#include "runtime/term/canonical.h"
#include "runtime/term/configuration.h"
#include "verifier/concrete/well_formed.h"
#include "verifier/symbolic/matching.h"

namespace cham {
namespace {

// The parts of this sort in what the peak's inhibitors and comprehensions look for.
Terms SoughtParts(const SymbolicTerms& terms, const Facts& facts, SortId sort) {
  Terms parts;
  for (const Absence& absence : facts.absences()) {
    const Term patterns = PatternsOf(terms, absence.criterion);
    if (!BoundNames(terms, patterns).empty()) continue;
    for (const Term part : terms.Collect(patterns, Form::kConstructor)) {
      if (terms[part].sort == sort) parts.push_back(part);
    }
  }
  return parts;
}

}  // namespace

Sampler::Sampler(Theory& theory, Program& program)
    : theory_(theory),
      symbolic_(theory.terms),
      program_(program),
      terms_(program.terms),
      generator_(program, rng_,
                 [this] { return rng_.Below(5) == 0 ? kInactiveTag : tree_.AddTag(); }) {}

std::optional<TermId> Sampler::Sample(const PeakCase& peak, int size) {
  values_.clear();
  failed_ = false;
  generator_.Begin(size);
  tree_.Begin(peak.start.tags);
  const int64_t asked = theory_.solver.effort().used();
  const bool chosen = ChooseNumbers(peak);
  effort_ += kEffortOfSample + kEffortOfQuery * (theory_.solver.effort().used() - asked);
  if (!chosen) return std::nullopt;
  for (const Term bound : BoundNames(symbolic_, peak.start.solution)) {
    std::vector<Value> names(symbolic_[bound].sort == kNameSort ? 1 : (rng_.Below(6) + 3) / 4);
    for (Value& name : names) name = generator_.NewName();
    values_[bound] = symbolic_[bound].sort == kNameSort ? names[0] : NameSet(terms_, names);
  }
  const auto solution = static_cast<TermId>(Build(peak.start.solution, peak.facts));
  if (failed_ || generator_.failed()) return std::nullopt;

  std::optional<TermId> tree = kNoTerm;
  if (terms_.signature().has_tags()) {
    if (rng_.Below(3) == 0) tree_.AddTag();
    tree = tree_.Build(terms_, /*untidy=*/rng_.Below(3) == 0);
  }
  if (!tree) return std::nullopt;
  const TermId configuration = MakeConfiguration(terms_, *tree, solution);
  if (!IsWellFormed(terms_, configuration)) return std::nullopt;
  return Canonical(terms_, configuration);
}

// Small random numbers, as far as the facts allow them.
bool Sampler::ChooseNumbers(const PeakCase& peak) {
  Terms unknowns = symbolic_.Collect(peak.start.solution, Form::kVariable);
  std::erase_if(unknowns, [&](Term variable) { return !IsUnboxed(symbolic_[variable].sort); });
  Substitution guess;
  for (const Term unknown : unknowns) {
    values_[unknown] = generator_.Any(symbolic_[unknown].sort, {});
    guess[unknown] = symbolic_.Literal(symbolic_[unknown].sort, values_[unknown]);
  }
  if (symbolic_.Substitute(symbolic_.All(peak.facts.truths()), guess) != symbolic_.Truth(false))
    return true;

  // The guesses that come last are given up first.
  std::ranges::rotate(unknowns,
                      unknowns.begin() + static_cast<ptrdiff_t>(rng_.Below(unknowns.size())));
  Terms conditions = peak.facts.truths();
  for (const Term unknown : unknowns)
    conditions.push_back(symbolic_.Equal(unknown, guess[unknown]));
  for (size_t kept = unknowns.size(); kept-- > 0;) {
    conditions.pop_back();
    if (theory_.solver.Solve(conditions) != Solver::Answer::kModel) continue;
    return absl::c_all_of(unknowns, [&](Term unknown) {
      const std::optional<int64_t> value = theory_.solver.ValueOf(unknown);
      values_[unknown] = value.value_or(0);
      return value.has_value();
    });
  }
  return false;
}

Value Sampler::Build(Term term, const Facts& facts) {
  CountWork();
  const SymbolicNode& node = symbolic_[term];
  if (node.form == Form::kLiteral) return node.value;
  if (node.form == Form::kVariable || node.form == Form::kLocal) return BuildVariable(term, facts);
  if (node.form == Form::kPack) return terms_.Make(kSolutionSymbol, {});
  if (node.form == Form::kContext) {
    const auto inner = static_cast<TermId>(Build(node.args[1], facts));
    return generator_.Around(node.sort, inner, ScopeOf(node.args[0], facts));
  }
  failed_ |= node.form != Form::kSolution && node.form != Form::kConstructor;
  std::vector<Value> arguments;
  for (const Term arg : node.args) {
    if (failed_ || generator_.failed()) return kNoTerm;
    const Value value = Build(arg, facts);
    if (node.form == Form::kSolution && IsMultiset(symbolic_[arg].sort)) {
      absl::c_copy(terms_.arguments(value), std::back_inserter(arguments));
    } else {
      arguments.push_back(value);
    }
  }
  if (failed_ || generator_.failed()) return kNoTerm;
  if (node.form == Form::kSolution) return terms_.Make(kSolutionSymbol, arguments);
  return MakeClosed(terms_, node.symbol(), arguments);
}

Value Sampler::BuildVariable(Term variable, const Facts& facts) {
  if (const auto known = values_.find(variable); known != values_.end()) return known->second;
  if (const std::optional<Value> planted = PlantPattern(variable, facts))
    return values_[variable] = *planted;
  const SortId sort = symbolic_[variable].sort;
  const TermGenerator::Scope scope = ScopeOf(variable, facts);
  // Most variables have no part in a failure, and what they hold only slows the search.
  if (scope.empty() || !terms_.signature().sort(sort).holds_names) {
    return values_[variable] =
               rng_.Below(2) == 0 ? generator_.Plainest(sort, scope) : generator_.Any(sort, scope);
  }
  // But a binder whose names nothing mentions tends to be cleaned away before it matters.
  const TreeSampler before = tree_;
  const auto innermost = static_cast<TermId>(scope.back());
  for (int attempts = rng_.Below(4) == 0 ? 1 : kAttemptsToMention;; tree_ = before) {
    const Value value = generator_.Any(sort, scope);
    if (--attempts == 0 || generator_.failed() ||
        Mentions(terms_, static_cast<TermId>(value), innermost))
      return values_[variable] = value;
  }
}

std::optional<Value> Sampler::PlantPattern(Term variable, const Facts& facts) {
  const SortId sort = symbolic_[variable].sort;
  const SortId hidden = sort == kSolutionSort ? kMoleculeSort
                        : sort == kCallSort   ? terms_.signature().DefinitionSort().value_or(sort)
                                              : sort;
  Terms candidates = planting_ ? Terms() : SoughtParts(symbolic_, facts, hidden);
  std::erase_if(candidates, [&](Term planted) { return symbolic_.Contains(planted, variable); });
  if (candidates.empty() || rng_.Below(3) != 0) return std::nullopt;
  planting_ = true;
  const auto planted = static_cast<TermId>(Build(candidates[rng_.Below(candidates.size())], facts));
  planting_ = false;
  if (sort == hidden || failed_ || generator_.failed()) return planted;
  if (sort == kSolutionSort) return terms_.Make(kSolutionSymbol, {Value{planted}});
  if (terms_.has_private_names(planted) || terms_.has_solutions(planted) || hidden == kMoleculeSort)
    return std::nullopt;
  program_.definitions.push_back({.body = planted});
  return MakeCall(terms_, program_.definitions.size() - 1, {});
}

TermGenerator::Scope Sampler::ScopeOf(Term variable, const Facts& facts) {
  TermGenerator::Scope scope;
  for (const Term bound : facts.ScopeOf(variable)) {
    if (absl::c_linear_search(facts.truths(), symbolic_.Operation(Op::kFresh, {bound, variable})))
      continue;
    const Value names = values_.at(bound);
    if (symbolic_[bound].sort == kNameSort) {
      scope.push_back(names);
    } else {
      for (const Value declaration : terms_.arguments(names))
        scope.push_back(terms_.argument(declaration, 0));
    }
  }
  return scope;
}

}  // namespace cham
