#include "verifier/labels/derivation.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "runtime/term/traversal.h"
#include "verifier/caps.h"
#include "verifier/labels/equations.h"
#include "verifier/labels/open_heater.h"

namespace cham {
namespace {

class StepSearch {
 public:
  StepSearch(OpenTerms& terms, const RuleAnalysis& analysis, TermId state, TermId beside)
      : terms_(terms),
        analysis_(analysis),
        matcher_(terms),
        state_(state),
        body_(analysis.scopes().Body(state)),
        defined_(terms.PartialOperations(state)) {
    for (const TermId variable : terms.VariablesIn(terms.Tuple({state, beside}))) {
      in_use_.insert({LetterOf(analysis, terms.SortOf(variable)), terms.NumberOf(variable)});
    }
  }

  absl::StatusOr<ContextualSteps> Run(const std::vector<OpenRule>& rules, Contexts contexts) && {
    terms_.AvoidNamesOf(state_);
    terms_.Walk(body_, [&](TermId part, const SubtermPath& path) {
      if (!path.empty() && terms_.IsFrozen({path.back()})) return false;
      if (terms_.Head(part) == kSolutionSymbol) ReactWithin(rules, part, path);
      // What a variable stands for may react by itself.
      found_.exhaustive &= terms_.IsRigid(part) || !HidesMolecules(part);
      return terms_.table().has_solutions(part) || HidesMolecules(part);
    });
    for (const OpenRule& rule : rules) {
      if (contexts == Contexts::kEmpty || !AppliesAtTop(rule)) continue;
      for (const HoleSite& site : rule.sites) Complete(rule, site);
    }
    if (!error_.ok()) return error_;
    found_.exhaustive &= found_.settled && !matcher_.undecided();
    return std::move(found_);
  }

 private:
  // The left side has been matched as far as the term goes.
  struct Redex {
    const OpenRule& rule;
    TermId context;          // A pattern, over the rule's parameters.
    const MemberPool* pool;  // What the rest at the hole takes of the term.
    TermId rest;
    const SubtermPath& path;
  };

  // Whether an instance of `part` may have molecules that `part` does not show. The body of a
  // definition, for one, may be any molecule.
  bool HidesMolecules(TermId part) {
    if (!terms_.IsOpen(part)) return false;
    const SortId sort = terms_.SortOf(part);
    return terms_.signature().sort(sort).holds_solutions ||
           (sort == kMoleculeSort && !terms_.IsRigid(part));
  }

  bool AppliesAtTop(const OpenRule& rule) const {
    return body_ == state_ ? rule.without_scope : rule.within_scope;
  }

  void ReactWithin(const std::vector<OpenRule>& rules, TermId solution, const SubtermPath& path) {
    MemberPool pool(terms_.Arguments(solution));
    const TermId empty = terms_.Solution({terms_.Hole()});
    for (const OpenRule& rule : rules) {
      if (path.empty() ? !AppliesAtTop(rule) : rule.is_top()) continue;
      const SolutionPattern& left = rule.pattern;
      if (left.rest == kNoTerm && left.members.size() != pool.members.size()) continue;
      matcher_.Take(left.members, pool, [&] { Accept({rule, empty, &pool, left.rest, path}); });
    }
    if (!terms_.IsOpen(solution)) return;
    OpenMatcher heating(terms_);
    for (const OpenRule& rule : analysis_.local_rules()) {
      heating.Take(rule.pattern.members, pool,
                   [&] { found_.settled &= !heating.Residue(rule.guards); });
    }
    found_.settled &= !heating.undecided();
  }

  void Complete(const OpenRule& rule, const HoleSite& site) {
    if (site.process == kNoTerm) {
      MemberPool pool(terms_.Arguments(body_));
      TermIds supplied;
      Distribute(rule, site, 0, pool, supplied);
    } else if (const TermId process = analysis_.AsProcess(state_);
               process != kNoTerm && terms_.SortOf(process) == terms_.SortOf(site.process)) {
      matcher_.Match(site.process, process,
                     [&] { Accept({rule, site.frame, nullptr, kNoTerm, {}}); });
    }
  }

  // Gives the site's molecules from `next` on to the term or to the context.
  void Distribute(const OpenRule& rule, const HoleSite& site, size_t next, MemberPool& pool,
                  TermIds& supplied) {
    const auto& [members, rest] = site.solution;
    terms_.watchdog().Tick();
    if (terms_.watchdog().stopped()) return;
    if (next < members.size()) {
      // Of equal molecules the term takes the first, since it makes no difference which.
      if (supplied.empty() || supplied.back() != members[next]) {
        matcher_.Take({&members[next], 1}, pool,
                      [&] { Distribute(rule, site, next + 1, pool, supplied); });
      }
      supplied.push_back(members[next]);
      Distribute(rule, site, next + 1, pool, supplied);
      return supplied.pop_back();
    }
    // A term takes part by giving a molecule, or by being empty where nothing more may stand.
    const size_t given = members.size() - supplied.size();
    if (rest == kNoTerm ? given != pool.members.size() : given == 0) return;
    if (matcher_.values().contains(rest)) return FillUpRest(rule, site, pool, supplied);
    if (site.outermost && supplied.empty()) return;
    TermId frame = site.frame;
    TermIds beside = supplied;
    if (rest != kNoTerm) {
      // Beside the hole, the rest stands for what the context adds. Any other occurrence of it also
      // has the term's leftover molecules.
      const Bindings both = {{rest, terms_.Solution({terms_.Solution(pool.Leftovers()), rest})}};
      frame = terms_.Substitute(frame, both);
      beside = {terms_.Substitute(terms_.Solution(supplied), both), rest};
    }
    Accept({rule, Framed(frame, beside), &pool, rest, {}});
  }

  // The rest also occurs in the part that the term has matched, so its value is known. The context
  // must bring just what the term lacks of it.
  void FillUpRest(const OpenRule& rule, const HoleSite& site, const MemberPool& pool,
                  const TermIds& supplied) {
    TermIds beside = terms_.Arguments(matcher_.values().at(site.solution.rest));
    for (const TermId member : pool.Leftovers()) {
      const auto same = absl::c_find_if(beside, [&](TermId wanted) {
        return terms_.Operation(Op::kEqual, wanted, member) == terms_.Truth(true);
      });
      if (same == beside.end()) return;
      beside.erase(same);
    }
    absl::c_copy(supplied, std::back_inserter(beside));
    if (site.outermost && beside.empty()) return;
    Accept({rule, Framed(site.frame, beside), nullptr, kNoTerm, {}});
  }

  TermId Framed(TermId frame, TermIds beside_hole) {
    beside_hole.push_back(terms_.Hole());
    return terms_.Substitute(frame, {{terms_.Hole(), terms_.Solution(beside_hole)}});
  }

  void Accept(const Redex& redex) {
    const OpenRule& rule = redex.rule;
    if (!error_.ok() || !matcher_.Residue(rule.guards)) return;
    Bindings values = matcher_.values();
    TermIds conditions = matcher_.conditions();
    absl::c_copy(rule.guards, std::back_inserter(conditions));
    // The smallest context has no bystanders.
    if (rule.bystanders != kNoTerm) values[rule.bystanders] = terms_.Solution({});
    SolveConditions(terms_, rule, conditions, values);

    ContextualStep step{.rule = rule.written};
    step.supplied = NameOpenParts(redex.context, values);
    if (CapturesAName(redex.context, values)) return;
    step.context = terms_.Substitute(redex.context, values);
    if (redex.rest != kNoTerm) {
      TermIds rest = redex.pool->Leftovers();
      if (matcher_.values().contains(redex.rest)) {
        conditions.push_back(
            terms_.Operation(Op::kEqual, values.at(redex.rest), terms_.Solution(rest)));
      } else {
        if (values.contains(redex.rest)) rest.push_back(values.at(redex.rest));
        values[redex.rest] = terms_.Solution(rest);
      }
    }
    std::erase_if(conditions, [&](TermId guard) {
      const bool is_of_context =
          GuardsASubstitution(terms_, guard) &&
          terms_.IsOpen(terms_.Substitute(terms_.table().child(guard, 0), values));
      if (is_of_context) step.provisos.push_back(terms_.Substitute(guard, values));
      return is_of_context;
    });
    std::optional<TermIds> undecided = Undecided(terms_, conditions, values);
    if (!undecided || IsInhibited(rule, values)) return;
    step.conditions = *std::move(undecided);
    if (rule.label != kNoTerm) step.label = terms_.Substitute(rule.label, values);
    if (ShowsAPrivateName(step)) return;
    MakeNewNames(terms_, rule, values);
    step.target = terms_.Replace(redex.path, terms_.Substitute(rule.right, values));
    Record(std::move(step));
  }

  // Gives each parameter that is left in the context a new variable, in the order of the rule.
  TermIds NameOpenParts(TermId context, Bindings& values) {
    TermIds parts = terms_.VariablesIn(terms_.Substitute(context, values));
    std::erase_if(parts, [&](TermId part) { return !terms_.IsParameter(part); });
    std::ranges::sort(parts, std::greater(), [&](TermId part) { return terms_.NumberOf(part); });
    absl::flat_hash_map<char, Value> last;
    for (TermId& part : parts) {
      const char letter = LetterOf(analysis_, terms_.SortOf(part));
      Value& number = ++last[letter];
      while (in_use_.contains({letter, number})) ++number;
      const TermId variable = terms_.Variable(terms_.SortOf(part), number);
      Compose(terms_, values, std::exchange(part, variable), variable);
    }
    return parts;
  }

  // Whether a binder of the context would have to bind a name that also stands outside it.
  bool CapturesAName(TermId context, const Bindings& values) {
    bool captures = false;
    terms_.Walk(context, [&](TermId part, const SubtermPath& path) {
      if (!terms_.BindsVariables(part)) return terms_.IsOpen(part);
      const size_t binder = terms_.signature().symbol(terms_.Head(part)).binder.value_or(0);
      const TermId names = terms_.Substitute(terms_.table().child(part, binder), values);
      const TermId outside = terms_.Substitute(terms_.Replace(path, terms_.Hole()), values);
      captures |= !terms_.IsOpen(names) && names != terms_.Solution({});
      for (const TermId name : terms_.VariablesIn(names)) {
        captures |= terms_.Contains(terms_.Tuple({outside, state_}), name);
      }
      return true;
    });
    return captures;
  }

  // Whether the term itself meets an inhibitor, whatever the context adds.
  bool IsInhibited(const OpenRule& rule, const Bindings& values) {
    if (rule.inhibitors.empty()) return false;
    const TermId rest = rule.pattern.rest;
    const TermId others =
        rest == kNoTerm ? terms_.Solution({}) : terms_.Solution({values.at(rest)});
    return absl::c_any_of(rule.inhibitors, [&](const OpenInhibitor& inhibitor) {
      const std::optional<TermIds> guards = Undecided(terms_, inhibitor.guards, values);
      return guards &&
             SureMatch(terms_, terms_.Substitute(inhibitor.pattern, values), others, *guards);
    });
  }

  // A step whose label has a private name is dropped: no context can mention one, and no reaction
  // may show one.
  bool ShowsAPrivateName(const ContextualStep& step) {
    TermIds parts = step.conditions;
    parts.push_back(step.context);
    if (step.label != kNoTerm) parts.push_back(step.label);
    const TermId shown = terms_.Tuple(parts);
    const TermIds declared = DeclaredNames(terms_.table(), shown);
    bool surely = false;
    bool perhaps = false;
    VisitSubterms(terms_.table(), shown, [&](TermId part) {
      if (!terms_.table().has_private_names(part)) return false;
      const bool is_name = terms_.Head(part) == kPrivateNameSymbol;
      surely |= is_name && !absl::c_linear_search(declared, part);
      // The result of an operation need not have the names of its operands.
      const bool is_operation = terms_.Role(part) == SymbolRole::kOperation;
      perhaps |= is_operation;
      return !is_operation;
    });
    found_.exhaustive &= surely || !perhaps;
    return surely || perhaps;
  }

  void Record(ContextualStep step) {
    TermIds computed = step.conditions;
    computed.insert(computed.end(), {step.context, step.target, step.label});
    for (const TermId part : computed) {
      if (part == kNoTerm) continue;
      if (terms_.Role(part) == SymbolRole::kFault)
        return error_.Update(FaultInRule(terms_, *step.rule, part));
      for (const TermId operation : terms_.PartialOperations(part)) {
        if (!absl::c_linear_search(defined_, operation)) step.provisos.push_back(operation);
      }
    }
    found_.steps.push_back(std::move(step));
  }

  OpenTerms& terms_;
  const RuleAnalysis& analysis_;
  OpenMatcher matcher_;
  TermId state_;
  TermId body_;
  TermIds defined_;  // These have a value in every instance of the state.
  absl::flat_hash_set<std::pair<char, Value>> in_use_;
  ContextualSteps found_;
  absl::Status error_;
};

}  // namespace

absl::StatusOr<ContextualSteps> DeriveSteps(OpenTerms& terms, const RuleAnalysis& analysis,
                                            const std::vector<OpenRule>& rules, TermId state,
                                            Contexts contexts, TermId beside) {
  if (caps::kOpenHeight.ExceededBy(terms.Height(state))) return NestsTooDeep();
  return StepSearch(terms, analysis, state, beside).Run(rules, contexts);
}

char LetterOf(const RuleAnalysis& analysis, SortId sort) {
  if (sort == kNameSort) return 'x';
  if (sort == kIntSort) return 'N';
  return analysis.HoldsHoles(sort) ? 'X' : 'V';
}

}  // namespace cham
