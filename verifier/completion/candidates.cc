#include "verifier/completion/candidates.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "absl/algorithm/container.h"
#include "verifier/caps.h"
#include "verifier/joining/joiner.h"

namespace cham {
namespace {

class CandidateSearch {
 public:
  CandidateSearch(Theory& theory, Phase phase)
      : theory_(theory), terms_(theory.terms), phase_(phase), rule_index_(theory), joiner_(theory) {
    joiner_.set_shallow(true);
  }

  std::vector<Candidate> Run() && {
    const std::vector<Rule>& rules = theory_.cham.rules;
    for (size_t first = 0; first < rules.size(); ++first) {
      for (size_t second = phase_ == kStructural ? first : 0; second < rules.size(); ++second) {
        if (!rules[first].structural() || rules[second].structural() != (phase_ == kStructural) ||
            !IsPlain(first) || !IsPlain(second)) {
          continue;
        }
        for (const Peak& peak : CriticalPeaks(theory_, first, second)) Consider(peak);
      }
    }
    std::vector<Candidate> candidates;
    candidates.reserve(found_.size());
    for (auto& [rank, candidate] : found_) candidates.push_back(std::move(candidate));
    return candidates;
  }

 private:
  // The number of symbols, and then the constructors from the last declared down. On molecules
  // without arguments this order is total and survives any context, so completion ends.
  using Weight = std::pair<size_t, std::vector<int64_t>>;

  bool IsPlain(size_t rule) const {
    return !theory_.traits[rule].uses_tree() && theory_.rules[rule].absences.empty();
  }

  // The new rule is to apply in any context, and there another step might be blocked.
  std::optional<SymbolicStep> LocalStep(Stepper& stepper, const SymbolicState& state) const {
    const auto is_local = [&](const SymbolicStep& step) {
      return IsPlain(step.rule) && theory_.traits[step.rule].context_free();
    };
    const std::optional<SymbolicStep>& first = stepper.FirstStep(state);
    if (!first || is_local(*first)) return first;
    const std::vector<SymbolicStep>& steps = stepper.Steps(state, kStructural);
    const auto step = absl::c_find_if(steps, is_local);
    return step == steps.end() ? std::nullopt : std::optional(*step);
  }

  void Consider(const Peak& peak) {
    if (!peak.exact || terms_[peak.start].Has(Form::kContext) || theory_.watchdog.stopped()) return;
    const auto is_tag = [&](Term variable) { return terms_[variable].sort == kTagSort; };
    if (absl::c_any_of(terms_.Collect(peak.start, Form::kVariable), is_tag)) return;
    if (!IsWellScoped(theory_, peak.start)) return;
    for (const PeakCase& general : CasesOf(theory_, peak).value_or(std::vector<PeakCase>())) {
      // The rule is for the whole case. One for an open subcase would carry the splits as guards.
      const auto is_open = [](const ClosedCase& closed) {
        return closed.closure < Closure::kJoined;
      };
      if (general.steps &&
          absl::c_any_of(joiner_.Close(general, peak.top, Closure::kJoined), is_open))
        Propose(peak, general);
    }
  }

  void Propose(const Peak& peak, const PeakCase& open) {
    Candidate candidate{.origin = {peak.redexes[0].rule, peak.redexes[1].rule},
                        .label = open.steps->at(1).label,
                        .top = peak.top};
    candidate.whole =
        theory_.traits[candidate.origin[0]].whole || theory_.traits[candidate.origin[1]].whole;
    // The chemical law gives back the rest of the solution.
    Substitution no_rest;
    for (const Term member : terms_.Members(open.start.solution)) {
      if (!candidate.whole && IsRest(member)) no_rest[member] = terms_.Solution({});
    }
    Stepper stepper(theory_, rule_index_, open.facts, peak.top);
    const auto heated = [&](size_t side) {
      std::optional<SymbolicStep> step = open.steps->at(side);
      step->result.solution = terms_.Substitute(step->result.solution, no_rest);
      std::vector<size_t>& path = candidate.paths[side];
      Term end{};
      for (; step && !caps::kHeatingSteps.ExceededBy(path.size());
           step = LocalStep(stepper, step->result)) {
        path.push_back(step->rule);
        end = step->result.solution;
      }
      return end;
    };
    candidate.start = terms_.Substitute(open.start.solution, no_rest);
    candidate.left = heated(0);
    candidate.right = heated(1);
    for (const Term truth : open.facts.truths()) {
      // No guard can say that a call has a value.
      if (terms_[truth].Has(Form::kDefined)) return;
      if (!terms_[truth].Is(Op::kPublic))
        candidate.guards.push_back(terms_.Substitute(truth, no_rest));
    }
    if (phase_ == kStructural && candidate.left == candidate.right) return;
    Add(candidate, open.facts);
    std::swap(candidate.left, candidate.right);
    std::swap(candidate.paths[0], candidate.paths[1]);
    if (phase_ == kStructural) Add(candidate, open.facts);
  }

  void Add(Candidate candidate, const Facts& peak_facts) {
    const Weight left = WeightOf(candidate.left);
    const Weight right = WeightOf(candidate.right);
    if (!KeepScopes(candidate, peak_facts)) return;
    found_.try_emplace({std::max(left, right), left < right, candidate.left, candidate.right,
                        candidate.guards, candidate.label},
                       candidate);
  }

  // A pattern has one rest in each solution, so the first stands for all. It may then mention what
  // any of them could, and guards keep every other bound name out of each variable. False
  // if a guard asks more of another rest than that it lacks a name.
  bool KeepScopes(Candidate& candidate, const Facts& peak_facts) {
    Substitution merged;
    Substitution stand_ins;
    absl::flat_hash_map<Term, Terms> allowed;
    for (const Term variable : terms_.Collect(candidate.left, Form::kVariable)) {
      allowed[variable] = peak_facts.ScopeOf(variable);
      absl::c_sort(allowed[variable]);
    }
    terms_.Walk(candidate.left, [&](Term part) {
      Terms rests;
      for (const Term member : terms_[part].args) {
        if (terms_[part].form == Form::kSolution && IsRest(member) && !merged.contains(member))
          rests.push_back(member);
      }
      for (const Term other : rests) {
        if (other == rests[0]) continue;
        merged[other] = terms_.Solution({}, terms_[other].sort);
        stand_ins[other] = rests[0];
        candidate.widened |=
            terms_[other].sort == kSolutionSort && allowed[other] != allowed[rests[0]];
        absl::c_copy(Terms(allowed[other]), std::back_inserter(allowed[rests[0]]));
      }
      return true;
    });
    const Facts now(terms_, theory_.solver, candidate.left);
    const Terms bound = BoundNames(terms_, candidate.left);
    for (const Term variable : terms_.Collect(candidate.left, Form::kVariable)) {
      if (merged.contains(variable) || absl::c_linear_search(bound, variable) ||
          !terms_.signature().sort(terms_[variable].sort).holds_names) {
        continue;
      }
      for (const Term name : now.ScopeOf(variable)) {
        if (absl::c_linear_search(allowed[variable], name) || merged.contains(name)) continue;
        candidate.guards.push_back(Freshness(terms_, name, variable));
      }
    }
    for (Term* part : {&candidate.start, &candidate.left, &candidate.right})
      *part = terms_.Substitute(*part, merged);
    for (Term& guard : candidate.guards) {
      const Term written = std::exchange(guard, terms_.Substitute(guard, stand_ins));
      if (guard != written && !terms_[written].Is(Op::kFresh)) return false;
    }
    return true;
  }

  bool IsRest(Term member) const {
    return terms_[member].form == Form::kVariable && IsMultiset(terms_[member].sort);
  }

  Weight WeightOf(Term term) const {
    Weight weight;
    terms_.Walk(term, [&](Term part) {
      ++weight.first;
      if (terms_[part].form == Form::kConstructor) weight.second.push_back(terms_[part].value);
      return true;
    });
    std::ranges::sort(weight.second, std::greater());
    return weight;
  }

  Theory& theory_;
  SymbolicTerms& terms_;
  Phase phase_;
  SymbolicRuleIndex rule_index_;
  Joiner joiner_;
  std::map<std::tuple<Weight, bool, Term, Term, Terms, std::optional<Term>>, Candidate> found_;
};

}  // namespace

Term Freshness(SymbolicTerms& terms, Term name, Term variable) {
  Terms args = {name, variable};
  for (Term& arg : args) {
    if (IsMultiset(terms[arg].sort)) arg = terms.Solution({arg}, terms[arg].sort);
  }
  return terms.Operation(Op::kFresh, std::move(args));
}

bool IsWellScoped(Theory& theory, Term term) {
  const Facts scopes(theory.terms, theory.solver, term);
  return absl::c_all_of(BoundNames(theory.terms, term), [&](Term name) {
    return absl::c_linear_search(scopes.ScopeOf(name), name);
  });
}

std::vector<Candidate> FindCandidates(Theory& theory, Phase phase) {
  return CandidateSearch(theory, phase).Run();
}

}  // namespace cham
