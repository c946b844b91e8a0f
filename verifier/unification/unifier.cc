#include "verifier/unification/unifier.h"

#include <algorithm>
#include <array>

#include "absl/algorithm/container.h"
#include "verifier/caps.h"
#include "verifier/symbolic/matching.h"

namespace cham {
namespace {

class UnifierSearch {
 public:
  UnifierSearch(SymbolicTerms& terms, Watchdog& watchdog) : terms_(terms), watchdog_(watchdog) {}

  std::vector<Unifier> Run(const UnificationProblem& problem) && {
    State state{.open = {problem.equations.rbegin(), problem.equations.rend()},
                .next_variable = problem.first_new_variable};
    Solve(std::move(state), problem.sharing);
    if (watchdog_.stopped()) return {};
    if (!AtCap()) return std::move(found_);
    // A few still serve to find a counterexample.
    found_.resize(std::min<size_t>(found_.size(), caps::kUnifiers.value / 100));
    found_.push_back({.solved = false});
    return std::move(found_);
  }

 private:
  struct State {
    Unifier unifier;
    std::vector<std::pair<Term, Term>> open;
    int64_t next_variable = 0;
    std::vector<std::pair<Term, Term>> same_criteria;  // Assumed, and checked at the end.
  };

  // One side of an equation between solutions.
  struct Side {
    Terms molecules;
    Terms packs;
    Terms rests;
    // What it must take of the other side: with each pack, and then with its rest.
    std::vector<Terms> taken;
  };

  struct Pairing {
    std::array<Side, 2> sides;
    SortId sort = kSolutionSort;
    Overlap sharing = Overlap::kEither;
    bool shared = false;
  };

  // Two long left sides can overlap in more ways than could ever be listed.
  bool AtCap() const {
    return caps::kUnifiers.ReachedBy(found_.size()) || caps::kPairings.ReachedBy(pairings_);
  }

  void Solve(State state, Overlap sharing = Overlap::kEither) {
    watchdog_.Tick(16);
    while (!state.open.empty() && !watchdog_.stopped()) {
      CountWork();
      const Term a = terms_.Substitute(state.open.back().first, state.unifier.substitution);
      const Term b = terms_.Substitute(state.open.back().second, state.unifier.substitution);
      state.open.pop_back();
      if (IsMultiset(terms_[a].sort) && (a != b || sharing != Overlap::kEither)) {
        return SolveSolutions(a, b, sharing, std::move(state));
      }
      if (a != b && !SolveHeads(a, b, state)) return;
    }
    const auto resolve = [&](Term term) {
      return terms_.Substitute(term, state.unifier.substitution);
    };
    for (const auto& [one, other] : state.same_criteria)
      state.unifier.solved &= resolve(one) == resolve(other);
    if (!watchdog_.stopped()) found_.push_back(std::move(state.unifier));
  }

  bool SolveHeads(Term a, Term b, State& state) {
    // Of two variables the older stays, so that a peak keeps the names of its first rule.
    const auto is_variable = [&](Term term) { return terms_[term].form == Form::kVariable; };
    if (is_variable(b) && (!is_variable(a) || terms_[a].value < terms_[b].value)) std::swap(a, b);
    if (is_variable(a) && !terms_.Contains(b, a)) {
      state.unifier.substitution[a] = b;
      return true;
    }
    if (is_variable(a) && ContainsRigidly(b, a)) return false;
    const bool rigid = terms_.IsRigid(a) && terms_.IsRigid(b);
    if (rigid && terms_[a].value == terms_[b].value) {
      for (size_t i = 0; i < terms_[a].args.size(); ++i)
        state.open.emplace_back(terms_[a].args[i], terms_[b].args[i]);
      return true;
    }
    const Term equal = terms_.Equal(a, b);
    state.unifier.conditions.push_back(equal);
    state.unifier.solved &= !terms_.signature().sort(terms_[a].sort).holds_solutions;
    return equal != terms_.Truth(false);
  }

  // Whether every instance of `term` has that of `part` inside it.
  bool ContainsRigidly(Term term, Term part) const {
    CountWork();
    const Form form = terms_[term].form;
    const bool keeps_parts =
        terms_.IsRigid(term) || form == Form::kSolution || form == Form::kContext;
    return term == part || (keeps_parts && absl::c_any_of(terms_[term].args, [&](Term arg) {
                              return ContainsRigidly(arg, part);
                            }));
  }

  void SolveSolutions(Term a, Term b, Overlap sharing, State state) {
    Pairing pairing{.sort = terms_[a].sort, .sharing = sharing};
    std::array<Terms, 2> members = {terms_.Members(a), terms_.Members(b)};
    // What stands on both sides cancels. Molecules stay, where it matters whether they are shared.
    std::erase_if(members[0], [&](Term member) {
      const auto twin = absl::c_find(members[1], member);
      if (twin == members[1].end() || sharing != Overlap::kEither) return false;
      members[1].erase(twin);
      return true;
    });
    bool within_method = true;
    for (const size_t i : {0, 1}) {
      Side& side = pairing.sides[i];
      for (const Term member : members[i]) {
        const SymbolicNode& node = terms_[member];
        (node.sort == kMoleculeSort ? side.molecules
         : node.form == Form::kPack ? side.packs
                                    : side.rests)
            .push_back(member);
      }
      side.taken.resize(side.packs.size() + 1);
      within_method &= side.rests.empty() ||
                       (side.rests.size() == 1 && terms_[side.rests[0]].form == Form::kVariable);
    }
    if (!within_method) return GiveUp(std::move(state));
    PairMolecules(pairing, state);
  }

  void GiveUp(State state) {
    state.unifier.solved = false;
    Solve(std::move(state));
  }

  // Places one molecule, and goes on with the others.
  void PairMolecules(Pairing pairing, const State& state) {
    watchdog_.Tick(4);
    if (watchdog_.stopped() || AtCap()) return;
    ++pairings_;
    const size_t from = pairing.sides[0].molecules.empty() ? 1 : 0;
    if (pairing.sides[from].molecules.empty()) return DistributeRemainders(pairing, state);
    const Term molecule = pairing.sides[from].molecules.back();
    pairing.sides[from].molecules.pop_back();
    const Side& other = pairing.sides[1 - from];

    const auto share = [&](const auto& place) {
      Pairing next = pairing;
      State chosen = state;
      next.shared = true;
      chosen.open.emplace_back(molecule, place(next.sides[1 - from], chosen));
      PairMolecules(std::move(next), chosen);
    };
    for (size_t i = 0; pairing.sharing != Overlap::kNone && i < other.molecules.size(); ++i) {
      const Term partner = other.molecules[i];
      if (!SameHead(molecule, partner) || (i > 0 && other.molecules[i - 1] == partner)) continue;
      share([&](Side& side, State&) {
        side.molecules.erase(side.molecules.begin() + static_cast<ptrdiff_t>(i));
        return partner;
      });
    }
    for (size_t i = 0; pairing.sharing != Overlap::kNone && i < other.packs.size(); ++i) {
      if (!SameHead(molecule, Element(other.packs[i]))) continue;
      share([&](Side& side, State& chosen) {
        return side.taken[i].emplace_back(NewElement(terms_, other.packs[i], chosen.next_variable));
      });
    }
    if (other.rests.empty()) return;
    pairing.sides[1 - from].taken.back().push_back(molecule);
    PairMolecules(std::move(pairing), state);
  }

  // The molecules are placed. What remains are the packs and the rests.
  void DistributeRemainders(Pairing pairing, State state) {
    std::vector<std::pair<Term, Term>> bindings;
    for (const size_t i : {0, 1}) {
      Side& other = pairing.sides[1 - i];
      for (size_t p = 0; p < pairing.sides[i].packs.size(); ++p) {
        const Term pack = pairing.sides[i].packs[p];
        Terms& taken = pairing.sides[i].taken[p];
        const auto meets = [&](Term other_pack) {
          return SameHead(Element(pack), Element(other_pack));
        };
        if (absl::c_any_of(other.packs, meets)) {
          pairing.shared = true;
          if (!UnifyPacks(pairing, i, p, state)) state.unifier.solved = false;
        } else if (!other.rests.empty()) {
          taken.push_back(NewRest(terms_[pack].args[0], state));
          other.taken.back().push_back(terms_.WithArgs(pack, {taken.back(), terms_[pack].args[1]}));
        }
      }
    }
    if (pairing.sharing == (pairing.shared ? Overlap::kNone : Overlap::kSome)) return;

    const bool both_open = !pairing.sides[0].rests.empty() && !pairing.sides[1].rests.empty();
    const Terms common = both_open ? Terms{NewRest(pairing.sides[0].rests[0], state)} : Terms();
    for (Side& side : pairing.sides) {
      absl::c_copy(common, std::back_inserter(side.taken.back()));
      for (size_t p = 0; p < side.packs.size(); ++p)
        bindings.emplace_back(terms_[side.packs[p]].args[0], terms_.Solution(side.taken[p]));
      if (!side.rests.empty())
        bindings.emplace_back(side.rests[0], terms_.Solution(side.taken.back(), pairing.sort));
    }
    for (const auto& [variable, value] : bindings) {
      const Term resolved = terms_.Substitute(value, state.unifier.substitution);
      if (ContainsRigidly(resolved, variable)) return;
      if (terms_.Contains(resolved, variable) ||
          !state.unifier.substitution.try_emplace(variable, resolved).second) {
        state.unifier.solved = false;
      }
    }
    Solve(std::move(state));
  }

  // Two packs for the same kind of molecule have the same remainder, if their criteria are the same
  // and no third competes.
  bool UnifyPacks(Pairing& pairing, size_t side, size_t index, State& state) {
    const Term pack = pairing.sides[side].packs[index];
    const auto meets = [&](Term other_pack) {
      return SameHead(Element(pack), Element(other_pack));
    };
    const Terms& other_packs = pairing.sides[1 - side].packs;
    const auto other_pack = absl::c_find_if(other_packs, meets);
    if (side == 0) {
      const Term common = NewRest(terms_[pack].args[0], state);
      pairing.sides[0].taken[index].push_back(common);
      pairing.sides[1].taken[static_cast<size_t>(other_pack - other_packs.begin())].push_back(
          common);
      state.same_criteria.emplace_back(terms_[pack].args[1], terms_[*other_pack].args[1]);
    }
    return absl::c_count_if(other_packs, meets) == 1;
  }

  bool SameHead(Term a, Term b) const {
    return terms_.IsExplicit(a) && terms_.IsExplicit(b) && terms_[a].value == terms_[b].value;
  }

  Term Element(Term pack) const { return ElementOf(terms_, terms_[pack].args[1]); }

  Term NewRest(Term like, State& state) {
    return terms_.Leaf(Form::kVariable, terms_[like].sort, state.next_variable++,
                       terms_.SpellingOf(like));
  }

  SymbolicTerms& terms_;
  Watchdog& watchdog_;
  std::vector<Unifier> found_;
  size_t pairings_ = 0;
};

}  // namespace

Term NewElement(SymbolicTerms& terms, Term pack, int64_t& next_variable) {
  const Term element = ElementOf(terms, terms[pack].args[1]);
  Terms values;
  for (const Term local : terms.Collect(element, Form::kLocal)) {
    const auto hole = static_cast<size_t>(terms[local].value);
    values.resize(std::max(values.size(), hole + 1), kUnbound);
    values[hole] =
        terms.Leaf(Form::kVariable, terms[local].sort, next_variable++, terms.SpellingOf(local));
  }
  return FillLocals(terms, element, values);
}

std::vector<Unifier> Unify(SymbolicTerms& terms, const UnificationProblem& problem,
                           Watchdog& watchdog) {
  return UnifierSearch(terms, watchdog).Run(problem);
}

}  // namespace cham
