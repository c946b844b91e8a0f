#include "verifier/peaks/peaks.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "verifier/symbolic/facts.h"
#include "verifier/symbolic/matching.h"
#include "verifier/unification/unifier.h"

namespace cham {
namespace {

// The variables of the host, of the guest, and those made on the way have a range each.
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

// The peaks in which one rule is the host, and another the guest.
class PeakFinder {
 public:
  PeakFinder(Theory& theory, size_t host, size_t guest, bool host_first, std::vector<Peak>& peaks)
      : theory_(theory),
        terms_(theory.terms),
        host_(theory.rules[host]),
        guest_(theory.rules[guest]),
        host_traits_(theory.traits[host]),
        guest_traits_(theory.traits[guest]),
        host_first_(host_first),
        peaks_(peaks),
        host_values_(VariablesFor(terms_, host_, 0)),
        guest_values_(VariablesFor(terms_, guest_, kVariableRange)),
        host_left_(Instantiate(terms_, host_.left, host_values_)),
        guest_left_(Instantiate(terms_, guest_.left, guest_values_)),
        hole_(HoleOf(terms_)),
        tree_matters_((host_traits_.changes_tree && guest_traits_.uses_tree()) ||
                      (guest_traits_.changes_tree && host_traits_.uses_tree())) {}

  // These are the same whichever rule is the host.
  void AddSymmetric() {
    if (host_traits_.collapses || guest_traits_.collapses) return AddCollapse();
    AddAt({}, guest_left_, hole_, Overlap::kSome, Placement::kOverlap);
    const bool independent = !tree_matters_ && !host_traits_.whole && !guest_traits_.whole &&
                             !guest_traits_.MayProduce(host_traits_.watched) &&
                             !host_traits_.MayProduce(guest_traits_.watched);
    if (!independent) AddAt({}, guest_left_, hole_, Overlap::kNone, Placement::kBeside);
    if (tree_matters_ && theory_.live_sorts[kMoleculeSort] && !host_traits_.top &&
        !guest_traits_.top)
      AddApart();
  }

  void AddNested() {
    if (host_traits_.collapses || guest_traits_.collapses || guest_traits_.top) return;
    for (const TermPath& place : terms_.LivePlaces(host_left_)) AddNestedAt(place);

    // To reach inside a molecule that a comprehension takes, name that molecule.
    const Terms general = host_values_;
    for (size_t i = 0; i < host_.packs.size(); ++i) {
      const Term pack = Instantiate(terms_, host_.packs[i], general);
      const Term element = NewElement(terms_, pack, next_variable_);
      const SymbolicMatch locals =
          MatchPattern(terms_, ElementOf(terms_, terms_[pack].args[1]), element, Form::kLocal)
              .found.at(0);
      host_values_ = general;
      for (const VariableId local : host_.written->comprehensions[i].locals) {
        host_values_[local] = terms_.Members(locals.values[local])[0];
      }
      host_values_[host_.written->variables.size() + i] =
          terms_.Solution({element, terms_[pack].args[0]});
      host_left_ = Instantiate(terms_, host_.left, host_values_);
      for (const TermPath& place : terms_.LivePlaces(host_left_)) {
        if (PassesThrough(place, element)) AddNestedAt(place);
      }
    }
  }

 private:
  bool PassesThrough(std::span<const uint32_t> place, Term part) const {
    for (; !place.empty(); place = place.first(place.size() - 1)) {
      if (terms_.At(host_left_, place) == part) return true;
    }
    return false;
  }

  void AddNestedAt(const TermPath& place) {
    const Term here = terms_.At(host_left_, place);
    const SymbolicNode& node = terms_[here];
    if (node.form == Form::kVariable) {
      const Handling handling = HandlingOf(here, /*noticed=*/false);
      if (!theory_.live_sorts[node.sort] || handling == Handling::kPassedOn) return;
      const Term inside = NewVariable(kInternalSort, "Around");
      return AddAt(place, Context(node.sort, inside, guest_left_),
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
    if (!place.empty()) {
      AddAt(place, guest_left_, hole_, Overlap::kSome, Placement::kOverlap);
      // The guest may need no molecule of its own, so this can happen even where there is no rest.
      const bool noticed = !guest_traits_.context_free() || guest_traits_.MayProduce(collected);
      const Handling handling = rest ? HandlingOf(*rest, noticed) : Handling::kOther;
      if (handling != Handling::kPassedOn)
        AddAt(place, guest_left_, hole_, Overlap::kNone, Placement::kInside, handling);
    }
    if (!rest) return;
    if (const Handling handling = HandlingOf(*rest, host_traits_.watches_deeply);
        handling != Handling::kPassedOn) {
      const Term inside = NewVariable(kInternalSort, "Around");
      const Term others = NewVariable(kSolutionSort, terms_.SpellingOf(*rest));
      const auto wrap = [&](Term solution) {
        return terms_.Solution({Context(kMoleculeSort, inside, solution), others});
      };
      AddAt(place, wrap(guest_left_), wrap(hole_), Overlap::kNone, Placement::kInside, handling);
    }
  }

  // What becomes of a step of the guest inside this variable of the host.
  Handling HandlingOf(Term variable, bool noticed) const {
    if (noticed || tree_matters_) return Handling::kOther;
    const auto index =
        static_cast<size_t>(absl::c_find(host_values_, variable) - host_values_.begin());
    return index < host_traits_.handling.size() ? host_traits_.handling[index]
                                                : Handling::kPassedOn;
  }

  // `frame` is `wanted` with the hole for the guest's left side.
  void AddAt(const TermPath& place, Term wanted, Term frame, Overlap sharing, Placement placement,
             Handling handling = Handling::kOther) {
    Peak peak{
        .start = host_left_,
        .redexes = {{{host_.index, host_values_, hole_},
                     {guest_.index, guest_values_, terms_.ReplaceAt(host_left_, place, frame)}}},
        .placement = placement,
        .top = host_traits_.top || guest_traits_.top,
        .only_duplicates = handling == Handling::kDroppedOrCopied};
    Add(peak, terms_.At(host_left_, place), wanted, sharing);
  }

  void AddApart() {
    const Term one = NewVariable(kInternalSort, "Around");
    const Term other = NewVariable(kInternalSort, "Around");
    const Term others = NewVariable(kSolutionSort, "Rest");
    const auto both = [&](Term host, Term guest) {
      return terms_.Solution(
          {Context(kMoleculeSort, one, host), Context(kMoleculeSort, other, guest), others});
    };
    const Peak peak{.start = both(host_left_, guest_left_),
                    .redexes = {{{host_.index, host_values_, both(hole_, guest_left_)},
                                 {guest_.index, guest_values_, both(host_left_, hole_)}}},
                    .placement = Placement::kApart};
    Add(peak, others, others, Overlap::kEither);
  }

  // A collapse takes no molecule, so wherever the other step is, it leaves that solution as it is.
  // But an inhibitor may block it in every solution or in just some, which no one peak can show.
  void AddCollapse() {
    const bool inhibited = (host_traits_.collapses && !host_traits_.watched.empty()) ||
                           (guest_traits_.collapses && !guest_traits_.watched.empty());
    if (!tree_matters_ && !inhibited) return;
    const bool by_host = host_traits_.collapses;
    const Term start = by_host ? guest_left_ : host_left_;
    const Peak peak{
        .start = start,
        .redexes = {{{host_.index, host_values_, hole_}, {guest_.index, guest_values_, hole_}}},
        .placement = Placement::kApart,
        .top = (by_host ? guest_traits_ : host_traits_).top,
        .exact = !inhibited};
    Add(peak, start, by_host ? host_left_ : guest_left_, Overlap::kNone);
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
      if (!host_first_) std::swap(peak.redexes[0], peak.redexes[1]);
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
    if (one == other && !host_traits_.collapses) return true;
    const Term conditions = terms_.All(peak.conditions);
    if (!seen_.insert(Renumbered(terms_.Tuple({one, other, conditions}))).second) return true;
    if (host_.index == guest_.index)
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
  const SymbolicRule& host_;
  const SymbolicRule& guest_;
  const RuleTraits& host_traits_;
  const RuleTraits& guest_traits_;
  bool host_first_;
  std::vector<Peak>& peaks_;
  Terms host_values_;
  Terms guest_values_;
  Term host_left_;
  Term guest_left_;
  Term hole_;
  bool tree_matters_;
  int64_t next_variable_ = kFirstMadeVariable;
  absl::flat_hash_set<Term> seen_;
};

}  // namespace

Term HoleOf(SymbolicTerms& terms) { return terms.Leaf(Form::kVariable, kSolutionSort, -1); }

std::vector<Peak> CriticalPeaks(Theory& theory, size_t first, size_t second) {
  std::vector<Peak> peaks;
  PeakFinder forwards(theory, first, second, /*host_first=*/true, peaks);
  forwards.AddSymmetric();
  if (!theory.live_sorts[kMoleculeSort]) return peaks;
  forwards.AddNested();
  if (first != second) PeakFinder(theory, second, first, /*host_first=*/false, peaks).AddNested();
  return peaks;
}

std::vector<Peak> SplitByConstructor(Theory& theory, const Peak& peak, Term variable) {
  constexpr size_t kMostConstructors = 12;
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
    if (symbol.unordered || symbol.binder || parts.size() == kMostConstructors) return {};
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
