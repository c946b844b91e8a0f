#include "verifier/checker/peak_enumeration.h"

#include <fmt/core.h>

#include <array>

#include "absl/algorithm/container.h"
#include "verifier/caps.h"
#include "verifier/checker/json_cursor.h"

namespace cham::checker {
namespace {

class Variables {
 public:
  explicit Variables(Algebra& algebra) : algebra_(algebra) {}

  Term New(SortId sort, const std::string& like) {
    ++made_;
    return algebra_.Leaf(Shape::kVariable, sort, made_,
                         fmt::format("{}#{}", like.substr(0, like.find('#')), made_));
  }

  Redex RedexOf(const Schema& schema) {
    Redex redex{&schema, {}, Hole(algebra_)};
    for (const Term parameter : PartsOf(schema.left, Shape::kParameter))
      redex.values[parameter] = New(parameter->sort, parameter->text);
    return redex;
  }

  // A molecule for the pack, over new variables. Adds them to `locals`.
  Term NewElement(Term pack, Bindings& locals) {
    for (const Term local : PartsOf(ElementOf(pack), Shape::kLocal))
      locals[local] = New(local->sort, local->text);
    return algebra_.FillLocals(ElementOf(pack), locals);
  }

 private:
  Algebra& algebra_;
  int64_t made_ = 0;
};

// Unification modulo AC of left sides, which have at most one rest in each solution.
class Unification {
 public:
  struct Result {
    Bindings values;
    bool shares = false;  // Whether the two outermost solutions take a molecule in common.
    std::vector<std::pair<Term, Term>> open;
    std::vector<std::pair<Term, Term>> same_criteria;
  };

  Unification(Algebra& algebra, Variables& variables, Term a, Term b)
      : algebra_(algebra), variables_(variables) {
    SolveSolutions(a, b, /*outermost=*/true, {});
  }

  std::vector<Result> results() && { return std::move(results_); }

 private:
  struct Side {
    Terms molecules;
    Terms packs;
    Term rest = nullptr;
    std::vector<Terms> taken;  // Of the other side: by each pack, and last by the rest.
  };
  using Sides = std::array<Side, 2>;

  static void Need(bool holds) {
    if (!holds) throw Uncovered("two left sides overlap in a way that the checker cannot list");
  }

  void Solve(Result state) {
    while (!state.open.empty()) {
      Term a = algebra_.Substitute(state.open.back().first, state.values);
      Term b = algebra_.Substitute(state.open.back().second, state.values);
      state.open.pop_back();
      if (a == b) continue;
      if (a->Is(Shape::kSolution)) return SolveSolutions(a, b, /*outermost=*/false, state);
      if (b->Is(Shape::kVariable)) std::swap(a, b);
      if (a->Is(Shape::kVariable)) {
        if (!Bind(a, b, state)) return;
      } else if (a->value != b->value) {
        return;
      }
      for (size_t i = 0; i < a->args.size(); ++i) state.open.emplace_back(a->args[i], b->args[i]);
    }
    for (const auto& [a, b] : state.same_criteria)
      Need(algebra_.Substitute(a, state.values) == algebra_.Substitute(b, state.values));
    Need(!caps::kCheckUnifiers.ReachedBy(results_.size()));
    results_.push_back(std::move(state));
  }

  // False if the variable would be a proper part of itself.
  bool Bind(Term variable, Term value, Result& state) {
    value = algebra_.Substitute(value, state.values);
    const bool occurs = Occurrences(value, variable) > 0;
    // A pack may be empty, so what occurs in its criterion is no part of the term.
    Need(!state.values.contains(variable) && !(occurs && value->Has(Shape::kPack)) &&
         !(value->Is(Shape::kSolution) && absl::c_linear_search(value->args, variable)));
    if (!occurs) state.values[variable] = value;
    return !occurs;
  }

  void SolveSolutions(Term a, Term b, bool outermost, const Result& state) {
    std::array members = {a->args, b->args};
    std::erase_if(members[0], [&](Term member) {
      const auto same = absl::c_find(members[1], member);
      if (outermost || same == members[1].end()) return false;
      members[1].erase(same);
      return true;
    });
    Sides sides;
    for (const size_t i : {0, 1}) {
      for (const Term member : members[i]) {
        if (member->Is(Shape::kVariable)) {
          Need(std::exchange(sides[i].rest, member) == nullptr);
        } else {
          (member->Is(Shape::kPack) ? sides[i].packs : sides[i].molecules).push_back(member);
        }
      }
      sides[i].taken.resize(sides[i].packs.size() + 1);
    }
    Place(sides, a->sort, outermost, state);
  }

  // Each molecule goes to a molecule, a pack or the rest of the other side.
  void Place(Sides sides, SortId sort, bool outermost, const Result& state) {
    if (!algebra_.watchdog.TickOrStop()) throw Unfinished("a limit was reached");
    const size_t from = sides[0].molecules.empty() ? 1 : 0;
    if (sides[from].molecules.empty()) return DistributeRemainders(sides, sort, outermost, state);
    const Term molecule = sides[from].molecules.back();
    sides[from].molecules.pop_back();
    const Side& other = sides[1 - from];
    for (size_t i = 0; i < other.molecules.size() + other.packs.size(); ++i) {
      Sides next = sides;
      Side& taker = next[1 - from];
      const size_t pack = i - other.molecules.size();
      const bool single = i < other.molecules.size();
      Term partner = single ? other.molecules[i] : ElementOf(other.packs[pack]);
      if (partner->value != molecule->value) continue;
      if (single) {
        taker.molecules.erase(taker.molecules.begin() + static_cast<ptrdiff_t>(i));
      } else {
        Bindings locals;
        partner = taker.taken[pack].emplace_back(variables_.NewElement(other.packs[pack], locals));
      }
      Result chosen = state;
      chosen.shares |= outermost;
      chosen.open.emplace_back(molecule, partner);
      Place(next, sort, outermost, chosen);
    }
    if (other.rest == nullptr) return;
    sides[1 - from].taken.back().push_back(molecule);
    Place(sides, sort, outermost, state);
  }

  // What is left of a pack goes to the one pack that competes for it, or else to the rest.
  void DistributeRemainders(Sides sides, SortId sort, bool outermost, Result state) {
    for (const size_t i : {0, 1}) {
      Side& other = sides[1 - i];
      for (size_t p = 0; p < sides[i].packs.size(); ++p) {
        const Term pack = sides[i].packs[p];
        const auto competes = [&](Term q) { return ElementOf(q)->value == ElementOf(pack)->value; };
        const auto rival = absl::c_find_if(other.packs, competes);
        const bool alone = rival == other.packs.end();
        Need(absl::c_count_if(other.packs, competes) < 2);
        if (alone ? other.rest == nullptr : i == 1) continue;
        const Term left = sides[i].taken[p].emplace_back(variables_.New(kSolutionSort, "Each"));
        other.taken[rival - other.packs.begin()].push_back(
            alone ? algebra_.With(pack, {left, pack->args[1]}) : left);
        if (!alone) state.same_criteria.emplace_back(pack->args[1], (*rival)->args[1]);
        state.shares |= outermost && !alone;
      }
    }
    const bool both_open = sides[0].rest != nullptr && sides[1].rest != nullptr;
    const Term common = both_open ? variables_.New(sort, sides[0].rest->text) : nullptr;
    for (Side& side : sides) {
      if (both_open) side.taken.back().push_back(common);
      for (size_t p = 0; p < side.taken.size(); ++p) {
        const Term variable = p < side.packs.size() ? side.packs[p]->args[0] : side.rest;
        if (variable != nullptr && !Bind(variable, algebra_.Solution(side.taken[p], sort), state))
          return;
      }
    }
    Solve(std::move(state));
  }

  Algebra& algebra_;
  Variables& variables_;
  std::vector<Result> results_;
};

// The peaks in which the inner rule's solution is the outer rule's, or lies inside it or apart from
// it.
class Placements {
 public:
  Placements(Algebra& algebra, const RuleSet& rules, const Schema& outer, const Schema& inner)
      : algebra_(algebra),
        rules_(rules),
        variables_(algebra),
        outer_(variables_.RedexOf(outer)),
        inner_(variables_.RedexOf(inner)),
        inner_left_(algebra.Substitute(inner.left, inner_.values)),
        of_outer_(rules.interferences[outer.index]),
        of_inner_(rules.interferences[inner.index]),
        tree_matters_((of_outer_.changes_tree && of_inner_.uses_tree) ||
                      (of_inner_.changes_tree && of_outer_.uses_tree)) {
    for (const auto& [parameter, variable] : outer_.values) origins_[variable] = parameter;
  }

  // The peaks in one solution, or in two that lie apart. They are the same whichever rule is the
  // outer one.
  void AddAtSameLevel() {
    const Term left = algebra_.Substitute(outer_.schema->left, outer_.values);
    AddUnified(left, left, Hole(algebra_), tree_matters_ || of_outer_.watches || of_inner_.watches);
    if (!tree_matters_ || !rules_.live_sorts[kMoleculeSort] || outer_.schema->rule->top ||
        inner_.schema->rule->top)
      return;
    Peak apart{algebra_.Tuple({left, inner_left_}), {outer_, inner_}};
    apart.redexes[0].frame = algebra_.Tuple({Hole(algebra_), inner_left_});
    apart.redexes[1].frame = algebra_.Tuple({left, Hole(algebra_)});
    peaks.push_back(apart);
  }

  void AddNested() {
    if (inner_.schema->rule->top || !rules_.live_sorts[kMoleculeSort]) return;
    AddNestedIn(nullptr);
    // To reach inside a molecule that a comprehension takes, name that molecule.
    for (const Term pack : outer_.schema->packs) {
      Bindings locals;
      const Term element = variables_.NewElement(algebra_.Substitute(pack, outer_.values), locals);
      for (const auto& [local, variable] : locals) origins_[variable] = local;
      Term& taken = outer_.values.at(pack->args[0]);
      const Term others = std::exchange(taken, algebra_.Solution({element, taken}));
      AddNestedIn(element);
      taken = others;
    }
  }

  std::vector<Peak> peaks;

 private:
  // At all places, or at those inside one molecule.
  void AddNestedIn(Term molecule) {
    const Term left = algebra_.Substitute(outer_.schema->left, outer_.values);
    const Term hole = Hole(algebra_);
    algebra_.ForEachPlace(left, [&](Term place, const Algebra::Frame& frame) {
      if (molecule != nullptr && Occurrences(algebra_.Tuple({place, frame(hole)}), molecule) > 0)
        return;
      if (place->Is(Shape::kVariable)) {
        if (rules_.live_sorts[place->sort] && IsSensitiveTo(place))
          AddDeep(left, place, place->sort, nullptr, frame);
        return;
      }
      const auto found =
          absl::c_find_if(place->args, [](Term m) { return m->Is(Shape::kVariable); });
      const Term rest = found == place->args.end() ? nullptr : *found;
      const bool collects = absl::c_any_of(place->args, [](Term m) { return m->Is(Shape::kPack); });
      if (place != left) {
        AddUnified(left, place, frame(hole),
                   rest == nullptr || IsSensitiveTo(rest) || collects || of_inner_.watches);
      }
      if (rest == nullptr || !IsSensitiveTo(rest)) return;
      AddDeep(left, rest, kMoleculeSort, variables_.New(kSolutionSort, rest->text),
              [&](Term value) {
                Terms members = place->args;
                members[found - place->args.begin()] = value;
                return frame(algebra_.Solution(members));
              });
    });
  }

  bool IsSensitiveTo(Term variable) const {
    return tree_matters_ || !absl::c_linear_search(of_outer_.passed_on, origins_.at(variable));
  }

  // The inner redex is at any depth inside `variable`, perhaps with `others` beside what holds it.
  void AddDeep(Term left, Term variable, SortId sort, Term others, const Algebra::Frame& frame) {
    const Term around = variables_.New(kInternalSort, "Around");
    const auto wrap = [&](Term solution) {
      const Term context = algebra_.Make({Shape::kContext, sort, 0, {around, solution}});
      return others == nullptr ? context : algebra_.Solution({context, others});
    };
    Add(left, frame(wrap(Hole(algebra_))), {{variable, wrap(inner_left_)}});
  }

  void AddUnified(Term left, Term place, Term frame, bool even_without_sharing) {
    for (const auto& result : Unification(algebra_, variables_, place, inner_left_).results()) {
      if (result.shares || even_without_sharing) Add(left, frame, result.values);
    }
  }

  void Add(Term left, Term frame, const Bindings& values) {
    Peak peak{left, {outer_, inner_}, outer_.schema->rule->top || inner_.schema->rule->top};
    peak.redexes[1].frame = frame;
    peak = peak.Substituted(algebra_, values);
    // A step makes no peak with itself. Two collapses do, since they may be at different nodes.
    const auto& [one, other] = std::tie(peak.redexes[0], peak.redexes[1]);
    const auto taken = [&](const Redex& redex) {
      return algebra_.Substitute(algebra_.Tuple(PartsOf(redex.schema->left, Shape::kParameter)),
                                 redex.values);
    };
    const bool same = one.schema == other.schema && one.frame == other.frame &&
                      taken(one) == taken(other) && !one.schema->Has(construct::kCollapse);
    if (algebra_.BindsTwice(peak.start)) throw Uncovered("a peak has one variable for two binders");
    if (!same) peaks.push_back(std::move(peak));
  }

  Algebra& algebra_;
  const RuleSet& rules_;
  Variables variables_;
  Redex outer_;
  Redex inner_;
  Term inner_left_;
  const Interference& of_outer_;
  const Interference& of_inner_;
  bool tree_matters_;
  Bindings origins_;  // The parameter or local that each outer variable stands for.
};

}  // namespace

Term Hole(Algebra& algebra) { return algebra.Leaf(Shape::kVariable, kSolutionSort, 0, "Hole"); }

Peak Peak::Substituted(Algebra& algebra, const Bindings& values) const {
  Peak peak = *this;
  peak.start = algebra.Substitute(start, values);
  for (Redex& redex : peak.redexes) {
    redex.frame = algebra.Substitute(redex.frame, values);
    for (auto& [parameter, value] : redex.values) {
      value = algebra.Substitute(value, values);
      if (IsMultiset(value->sort)) value = algebra.Solution({value}, value->sort);
    }
  }
  return peak;
}

Peak GeneralStep(Algebra& algebra, const Schema& schema) {
  const Redex redex = Variables(algebra).RedexOf(schema);
  return Peak{algebra.Substitute(schema.left, redex.values), {redex}}.Substituted(algebra, {});
}

std::vector<Peak> PeaksOf(Algebra& algebra, const RuleSet& rules, const Schema& first,
                          const Schema& second) {
  Placements forwards(algebra, rules, first, second);
  forwards.AddAtSameLevel();
  forwards.AddNested();
  if (&first == &second) return forwards.peaks;
  Placements backwards(algebra, rules, second, first);
  backwards.AddNested();
  for (Peak& peak : backwards.peaks) {
    std::swap(peak.redexes[0], peak.redexes[1]);
    forwards.peaks.push_back(std::move(peak));
  }
  return forwards.peaks;
}

}  // namespace cham::checker
