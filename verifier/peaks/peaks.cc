#include "verifier/peaks/peaks.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "verifier/caps.h"
#include "verifier/symbolic/facts.h"
#include "verifier/symbolic/matching.h"
#include "verifier/unification/unifier.h"

namespace cham {
namespace {

// The variables of the outer rule, of the inner rule, and those made on the way have a range each.
constexpr int64_t kVariableRange = 1 << 20;
constexpr int64_t kFirstMadeVariable = 2 * kVariableRange;
constexpr int64_t kFirstUnifierVariable = 3 * kVariableRange;
constexpr int64_t kFirstSplitVariable = 4 * kVariableRange;

Terms VariablesFor(SymbolicTerms& terms, const SymbolicRule& rule, int64_t first) {
  Terms values;
  for (const Term parameter : rule.parameters) {
    values.push_back(terms.Leaf(Form::kVariable, terms[parameter].sort,
                                first + terms[parameter].value, terms.SpellingOf(parameter)));
  }
  return values;
}

Peak Substituted(SymbolicTerms& terms, Peak peak, const Substitution& substitution) {
  const auto resolve = [&](Term& term) { term = terms.Substitute(term, substitution); };
  resolve(peak.start);
  absl::c_for_each(peak.conditions, resolve);
  for (Redex& redex : peak.redexes) {
    resolve(redex.frame);
    absl::c_for_each(redex.values, resolve);
  }
  return peak;
}

// The peaks in which one given rule takes the outer step, and another the inner.
class PeakFinder {
 public:
  PeakFinder(Theory& theory, size_t outer, size_t inner, bool outer_first, std::vector<Peak>& peaks)
      : theory_(theory),
        terms_(theory.terms),
        outer_(theory.rules[outer]),
        inner_(theory.rules[inner]),
        outer_traits_(theory.traits[outer]),
        inner_traits_(theory.traits[inner]),
        outer_first_(outer_first),
        peaks_(peaks),
        outer_values_(VariablesFor(terms_, outer_, 0)),
        inner_values_(VariablesFor(terms_, inner_, kVariableRange)),
        outer_left_(Instantiate(terms_, outer_.left, outer_values_)),
        inner_left_(Instantiate(terms_, inner_.left, inner_values_)),
        hole_(HoleOf(terms_)),
        tree_matters_((outer_traits_.changes_tree && inner_traits_.uses_tree()) ||
                      (inner_traits_.changes_tree && outer_traits_.uses_tree())) {}

  // These are the same whichever rule is the outer one.
  void AddSymmetric() {
    if (outer_traits_.collapses || inner_traits_.collapses) return AddCollapse();
    AddAt({}, inner_left_, hole_, Overlap::kSome, Placement::kOverlap);
    const bool independent = !tree_matters_ && !outer_traits_.whole && !inner_traits_.whole &&
                             !inner_traits_.MayProduce(outer_traits_.watched) &&
                             !outer_traits_.MayProduce(inner_traits_.watched);
    if (!independent) AddAt({}, inner_left_, hole_, Overlap::kNone, Placement::kBeside);
    if (tree_matters_ && theory_.live_sorts[kMoleculeSort] && !outer_traits_.top &&
        !inner_traits_.top)
      AddApart();
  }

  void AddNested() {
    if (outer_traits_.collapses || inner_traits_.collapses || inner_traits_.top) return;
    for (const TermPath& position : terms_.LivePositions(outer_left_)) AddNestedAt(position);

    // To reach inside a molecule that a comprehension takes, name that molecule.
    const Terms general = outer_values_;
    for (size_t i = 0; i < outer_.packs.size(); ++i) {
      const Term pack = Instantiate(terms_, outer_.packs[i], general);
      const Term element = NewElement(terms_, pack, next_variable_);
      const SymbolicMatch locals =
          MatchPattern(terms_, ElementOf(terms_, terms_[pack].args[1]), element, Form::kLocal)
              .found.at(0);
      outer_values_ = general;
      for (const VariableId local : outer_.written->comprehensions[i].locals) {
        outer_values_[local] = terms_.Members(locals.values[local])[0];
      }
      outer_values_[outer_.written->variables.size() + i] =
          terms_.Solution({element, terms_[pack].args[0]});
      outer_left_ = Instantiate(terms_, outer_.left, outer_values_);
      for (const TermPath& position : terms_.LivePositions(outer_left_)) {
        if (PassesThrough(position, element)) AddNestedAt(position);
      }
    }
  }

 private:
  bool PassesThrough(std::span<const uint32_t> position, Term part) const {
    for (; !position.empty(); position = position.first(position.size() - 1)) {
      if (terms_.At(outer_left_, position) == part) return true;
    }
    return false;
  }

  void AddNestedAt(const TermPath& position) {
    const Term here = terms_.At(outer_left_, position);
    const SymbolicNode& node = terms_[here];
    if (node.form == Form::kVariable) {
      const Handling handling = HandlingOf(here, /*noticed=*/false);
      if (!theory_.live_sorts[node.sort] || handling == Handling::kPassedOn) return;
      const Term inside = NewVariable(kInternalSort, "Around");
      return AddAt(position, Context(node.sort, inside, inner_left_),
                   Context(node.sort, inside, hole_), Overlap::kEither, Placement::kInside,
                   handling);
    }

    absl::flat_hash_set<SymbolId> collected;
    std::optional<Term> rest;
    for (const Term member : node.args) {
      if (terms_[member].form == Form::kVariable) rest = member;
      if (terms_[member].form == Form::kPack)
        collected.insert(terms_[ElementOf(terms_, terms_[member].args[1])].symbol());
    }
    if (!position.empty()) {
      AddAt(position, inner_left_, hole_, Overlap::kSome, Placement::kOverlap);
      // The inner rule may need no molecule of its own, so this can happen even where there is no
      // rest.
      const bool noticed = !inner_traits_.context_free() || inner_traits_.MayProduce(collected);
      const Handling handling = rest ? HandlingOf(*rest, noticed) : Handling::kOther;
      if (handling != Handling::kPassedOn)
        AddAt(position, inner_left_, hole_, Overlap::kNone, Placement::kInside, handling);
    }
    if (!rest) return;
    if (const Handling handling = HandlingOf(*rest, outer_traits_.watches_deeply);
        handling != Handling::kPassedOn) {
      const Term inside = NewVariable(kInternalSort, "Around");
      const Term others = NewVariable(kSolutionSort, terms_.SpellingOf(*rest));
      const auto wrap = [&](Term solution) {
        return terms_.Solution({Context(kMoleculeSort, inside, solution), others});
      };
      AddAt(position, wrap(inner_left_), wrap(hole_), Overlap::kNone, Placement::kInside, handling);
    }
  }

  // What becomes of a step of the inner rule inside this variable of the outer rule.
  Handling HandlingOf(Term variable, bool noticed) const {
    if (noticed || tree_matters_) return Handling::kOther;
    const auto index =
        static_cast<size_t>(absl::c_find(outer_values_, variable) - outer_values_.begin());
    return index < outer_traits_.handling.size() ? outer_traits_.handling[index]
                                                 : Handling::kPassedOn;
  }

  // `frame` is `wanted` with the hole for the inner rule's left side.
  void AddAt(const TermPath& position, Term wanted, Term frame, Overlap sharing,
             Placement placement, Handling handling = Handling::kOther) {
    Peak peak{.start = outer_left_,
              .redexes = {{{outer_.index, outer_values_, hole_},
                           {inner_.index, inner_values_,
                            terms_.ReplaceAt(outer_left_, position, frame)}}},
              .placement = placement,
              .top = outer_traits_.top || inner_traits_.top,
              .only_duplicates = handling == Handling::kDroppedOrCopied};
    Add(peak, terms_.At(outer_left_, position), wanted, sharing);
  }

  void AddApart() {
    const Term one = NewVariable(kInternalSort, "Around");
    const Term other = NewVariable(kInternalSort, "Around");
    const Term others = NewVariable(kSolutionSort, "Rest");
    const auto both = [&](Term outer, Term inner) {
      return terms_.Solution(
          {Context(kMoleculeSort, one, outer), Context(kMoleculeSort, other, inner), others});
    };
    const Peak peak{.start = both(outer_left_, inner_left_),
                    .redexes = {{{outer_.index, outer_values_, both(hole_, inner_left_)},
                                 {inner_.index, inner_values_, both(outer_left_, hole_)}}},
                    .placement = Placement::kApart};
    Add(peak, others, others, Overlap::kEither);
  }

  // A collapse takes no molecule, so wherever the other step is, it leaves that solution as it is.
  // But an inhibitor may block it in every solution or in just some, which no one peak can show.
  void AddCollapse() {
    const bool inhibited = (outer_traits_.collapses && !outer_traits_.watched.empty()) ||
                           (inner_traits_.collapses && !inner_traits_.watched.empty());
    if (!tree_matters_ && !inhibited) return;
    const bool by_outer = outer_traits_.collapses;
    const Term start = by_outer ? inner_left_ : outer_left_;
    const Peak peak{
        .start = start,
        .redexes = {{{outer_.index, outer_values_, hole_}, {inner_.index, inner_values_, hole_}}},
        .placement = Placement::kApart,
        .top = (by_outer ? inner_traits_ : outer_traits_).top,
        .exact = !inhibited};
    Add(peak, start, by_outer ? outer_left_ : inner_left_, Overlap::kNone);
  }

  void Add(const Peak& general, Term a, Term b, Overlap sharing) {
    UnificationProblem problem{
        .equations = {{a, b}}, .sharing = sharing, .first_new_variable = kFirstUnifierVariable};
    for (const Redex& redex : general.redexes) AddEquationsOfGuards(redex, problem);
    for (const Unifier& unifier : Unify(terms_, problem, theory_.watchdog)) {
      Peak peak = general;
      peak.conditions = unifier.conditions;
      peak = Substituted(terms_, std::move(peak), unifier.substitution);
      peak.exact &= unifier.solved && !BindsANameTwice(terms_, peak.start);
      if (peak.exact && IsRedundant(peak)) continue;
      if (!outer_first_) std::swap(peak.redexes[0], peak.redexes[1]);
      peaks_.push_back(std::move(peak));
    }
  }

  // A guard that equates plain data is as good as a pattern.
  void AddEquationsOfGuards(const Redex& redex, UnificationProblem& problem) {
    for (const Term guard : theory_.rules[redex.rule].guards) {
      const SymbolicNode& node = terms_[guard];
      const auto computed = [&](Term side) {
        return absl::c_any_of(
            std::array{Form::kOperation, Form::kFunction, Form::kEach, Form::kSolution},
            [&](Form form) { return terms_[side].Has(form); });
      };
      if (!node.Is(Op::kEqual) || absl::c_any_of(node.args, computed)) continue;
      const SortId sort = terms_[node.args[0]].sort;
      if (IsUnboxed(sort) || terms_.signature().sort(sort).holds_names ||
          terms_.signature().sort(sort).holds_solutions)
        continue;
      problem.equations.emplace_back(Instantiate(terms_, node.args[0], redex.values),
                                     Instantiate(terms_, node.args[1], redex.values));
    }
  }

  bool IsRedundant(const Peak& peak) {
    const Term one = Summary(peak.redexes[0]);
    const Term other = Summary(peak.redexes[1]);
    if (one == other && !outer_traits_.collapses) return true;
    const Term conditions = terms_.All(peak.conditions);
    if (!seen_.insert(Renumbered(terms_.Tuple({one, other, conditions}))).second) return true;
    if (outer_.index == inner_.index)
      seen_.insert(Renumbered(terms_.Tuple({other, one, conditions})));
    return false;
  }

  // All that determines a step.
  Term Summary(const Redex& redex) {
    const SymbolicRule& rule = theory_.rules[redex.rule];
    Terms parts = {terms_.Int(static_cast<int64_t>(redex.rule))};
    for (const Term parameter : terms_.Collect(rule.left, Form::kParameter))
      parts.push_back(Instantiate(terms_, parameter, redex.values));
    parts.push_back(redex.frame);
    return terms_.Tuple(std::move(parts));
  }

  Term Renumbered(Term term) {
    Substitution numbers;
    for (const Term variable : terms_.Collect(term, Form::kVariable)) {
      if (variable != hole_)
        numbers.emplace(variable, terms_.Leaf(Form::kParameter, terms_[variable].sort,
                                              static_cast<int64_t>(numbers.size())));
    }
    return terms_.Substitute(term, numbers);
  }

  Term NewVariable(SortId sort, const std::string& spelling) {
    return terms_.Leaf(Form::kVariable, sort, next_variable_++, spelling);
  }

  Term Context(SortId sort, Term variable, Term solution) {
    return terms_.Make({.form = Form::kContext, .sort = sort, .args = {variable, solution}});
  }

  Theory& theory_;
  SymbolicTerms& terms_;
  const SymbolicRule& outer_;
  const SymbolicRule& inner_;
  const RuleTraits& outer_traits_;
  const RuleTraits& inner_traits_;
  bool outer_first_;
  std::vector<Peak>& peaks_;
  Terms outer_values_;
  Terms inner_values_;
  Term outer_left_;
  Term inner_left_;
  Term hole_;
  bool tree_matters_;
  int64_t next_variable_ = kFirstMadeVariable;
  absl::flat_hash_set<Term> seen_;
};

}  // namespace

Term HoleOf(SymbolicTerms& terms) { return terms.Leaf(Form::kVariable, kSolutionSort, -1); }

std::vector<Peak> CriticalPeaks(Theory& theory, size_t first, size_t second) {
  std::vector<Peak> peaks;
  PeakFinder forwards(theory, first, second, /*outer_first=*/true, peaks);
  forwards.AddSymmetric();
  if (!theory.live_sorts[kMoleculeSort]) return peaks;
  forwards.AddNested();
  if (first != second) PeakFinder(theory, second, first, /*outer_first=*/false, peaks).AddNested();
  return peaks;
}

std::vector<Peak> SplitByConstructor(Theory& theory, const Peak& peak, Term variable) {
  SymbolicTerms& terms = theory.terms;
  const SortId sort = terms[variable].sort;
  if (sort < kFirstDeclaredSort || terms.signature().sort(sort).holds_solutions) return {};
  int64_t unused = kFirstSplitVariable;
  for (const Term known : terms.Collect(peak.start, Form::kVariable))
    unused = std::max(unused, terms[known].value + 1);

  std::vector<Peak> parts;
  for (SymbolId id = kFirstDeclaredSymbol; id < terms.signature().symbols().size(); ++id) {
    const Symbol& symbol = terms.signature().symbol(id);
    if (symbol.sort != sort) continue;
    if (symbol.unordered || symbol.binder || caps::kConstructors.ReachedBy(parts.size())) return {};
    SymbolicNode node{.form = Form::kConstructor, .sort = sort, .value = id};
    for (const Parameter& parameter : symbol.parameters)
      node.args.push_back(terms.Leaf(Form::kVariable, parameter.sort, unused++, "Part"));
    parts.push_back(Substituted(terms, peak, {{variable, terms.Make(std::move(node))}}));
  }
  return parts;
}

Redex GeneralRedex(Theory& theory, size_t rule) {
  return {rule, VariablesFor(theory.terms, theory.rules[rule], 0), HoleOf(theory.terms)};
}

Term StartOf(Theory& theory, const Redex& redex) {
  const Term left = Instantiate(theory.terms, theory.rules[redex.rule].left, redex.values);
  return theory.terms.Substitute(redex.frame, {{HoleOf(theory.terms), left}});
}

}  // namespace cham
