#include "verifier/symbolic/matching.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "verifier/caps.h"

namespace cham {
namespace {

class SymbolicMatcher {
 public:
  SymbolicMatcher(SymbolicTerms& terms, Form holes) : terms_(terms), holes_(holes) {}

  SymbolicMatches Run(Term pattern, Term term) && {
    Solve({.open = {{pattern, term}}});
    return std::move(matches_);
  }

 private:
  struct Problem {
    SymbolicMatch match;
    std::vector<std::pair<Term, Term>> open;
  };

  // The members of a solution pattern, by what they take.
  struct PatternParts {
    Terms molecules;
    Terms packs;
    std::optional<Term> rest;
    SortId sort = kSolutionSort;
  };

  void Solve(Problem problem) {
    while (!problem.open.empty()) {
      CountWork();
      const auto [pattern, term] = problem.open.back();
      problem.open.pop_back();
      if (terms_[pattern].form == Form::kSolution) return MatchSolution(pattern, term, problem);
      if (!MatchHead(pattern, term, problem)) return;
    }
    matches_.found.push_back(std::move(problem.match));
  }

  bool MatchHead(Term pattern, Term term, Problem& problem) {
    const SymbolicNode& wanted = terms_[pattern];
    const SymbolicNode& found = terms_[term];
    if (wanted.form == holes_) {
      Terms& values = problem.match.values;
      const auto hole = static_cast<size_t>(wanted.value);
      if (hole >= values.size()) values.resize(hole + 1, kUnbound);
      if (values[hole] != kUnbound) return Require(values[hole], term, problem);
      values[hole] = term;
      return true;
    }
    if (wanted.form == Form::kContext) {
      if (found.form != Form::kContext || found.args[0] != wanted.args[0]) return Unsure();
      // It may bind names, in which alone the two may differ.
      matches_.exhaustive = false;
      problem.open.emplace_back(wanted.args[1], found.args[1]);
      return true;
    }
    if (!terms_.IsRigid(pattern)) return Require(pattern, term, problem);
    if (!terms_.IsRigid(term))
      return wanted.Has(holes_) ? Unsure() : Require(pattern, term, problem);
    if (wanted.value != found.value) return false;
    if (MayDifferInNamesAlone(wanted)) matches_.exhaustive = false;
    for (size_t i = 0; i < wanted.args.size(); ++i)
      problem.open.emplace_back(wanted.args[i], found.args[i]);
    return true;
  }

  // Two binders may be equal although the variables for their names differ. A molecule's binder has
  // such variables where a rule has put a whole solution into its inhibitor.
  bool MayDifferInNamesAlone(const SymbolicNode& pattern) const {
    const Symbol& symbol = terms_.signature().symbol(pattern.symbol());
    if (!symbol.binder) return false;
    const SymbolicNode& names = terms_[pattern.args[*symbol.binder]];
    return symbol.has_closed_binder() || names.Has(Form::kVariable) || names.Has(Form::kNewName);
  }

  bool Require(Term a, Term b, Problem& problem) {
    const Term equal = terms_.Equal(a, b);
    if (equal != terms_.Truth(true)) problem.match.conditions.push_back(equal);
    return equal != terms_.Truth(false);
  }

  bool Unsure() {
    matches_.exhaustive = false;
    return false;
  }

  void MatchSolution(Term pattern, Term term, Problem& problem) {
    Terms members = terms_.Members(term);
    PatternParts parts{.sort = terms_[pattern].sort};
    for (const Term part : terms_[pattern].args) {
      const SymbolicNode& node = terms_[part];
      if (node.sort == kMoleculeSort) {
        parts.molecules.push_back(part);
        // An unfolded molecule, a context or a kEach may be equal to molecules that look different.
        if (!terms_.IsExplicit(part)) matches_.exhaustive = false;
      } else if (node.form == holes_) {
        parts.rest = part;
      } else if (node.form == Form::kPack && terms_[node.args[0]].form == holes_) {
        parts.packs.push_back(part);
      } else {
        // A part without holes. Only an identical member matches it here, though others may be
        // equal.
        matches_.exhaustive = false;
        const auto same = absl::c_find(members, part);
        if (same == members.end()) return;
        members.erase(same);
      }
    }
    const bool takes_all = parts.rest && parts.molecules.empty() && parts.packs.empty();
    if (!takes_all && !absl::c_all_of(members, [&](Term m) { return terms_.IsExplicit(m); })) {
      matches_.exhaustive = false;
    }
    TakeMolecules(parts, 0, members, problem);
  }

  bool MayTake(Term part, Term member) const {
    const SymbolicNode& wanted = terms_[part];
    // A variable for a whole molecule is there to take what no other pattern can.
    if (wanted.form == holes_) return !terms_.IsExplicit(member);
    return wanted.form == terms_[member].form && wanted.value == terms_[member].value;
  }

  bool AtCap() {
    if (!caps::kMatchBranches.ExceededBy(++branches_) &&
        !caps::kMatches.ReachedBy(matches_.found.size()))
      return false;
    matches_.exhaustive = false;
    return true;
  }

  void TakeMolecules(const PatternParts& parts, size_t next, const Terms& members,
                     const Problem& problem) {
    if (next == parts.molecules.size()) {
      return Distribute(parts, members, std::vector<Terms>(parts.packs.size() + 1), problem);
    }
    for (size_t i = 0; i < members.size(); ++i) {
      const bool repeated = i > 0 && members[i] == members[i - 1];
      if (repeated || !MayTake(parts.molecules[next], members[i]) || AtCap()) continue;
      Problem chosen = problem;
      chosen.open.emplace_back(parts.molecules[next], members[i]);
      Terms others = members;
      others.erase(others.begin() + static_cast<ptrdiff_t>(i));
      TakeMolecules(parts, next + 1, others, chosen);
    }
  }

  // Tries each member in each pack that it could join, and in the rest, which is the last group.
  // Whether it belongs there is left to the rule's conditions.
  void Distribute(const PatternParts& parts, std::span<const Term> members,
                  std::vector<Terms> groups, Problem problem) {
    for (; !members.empty(); members = members.subspan(1)) {
      const SymbolicNode& member = terms_[members[0]];
      for (size_t i = 0; i < parts.packs.size(); ++i) {
        const Term criterion = terms_[parts.packs[i]].args[1];
        const bool whole_pack = member.form == Form::kPack;
        if (!(whole_pack || MayTake(ElementOf(terms_, criterion), members[0])) || AtCap()) continue;
        std::vector<Terms> with = groups;
        Problem chosen = problem;
        with[i].push_back(whole_pack ? member.args[0] : members[0]);
        if (whole_pack) chosen.match.same_criteria.emplace_back(criterion, member.args[1]);
        Distribute(parts, members.subspan(1), std::move(with), std::move(chosen));
      }
      if (!parts.rest) return;
      groups.back().push_back(members[0]);
    }
    for (size_t i = 0; i < parts.packs.size(); ++i) {
      problem.open.emplace_back(terms_[parts.packs[i]].args[0], terms_.Solution(groups[i]));
    }
    if (parts.rest)
      problem.open.emplace_back(*parts.rest, terms_.Solution(groups.back(), parts.sort));
    Solve(std::move(problem));
  }

  SymbolicTerms& terms_;
  Form holes_;
  SymbolicMatches matches_;
  size_t branches_ = 0;
};

}  // namespace

SymbolicMatches MatchPattern(SymbolicTerms& terms, Term pattern, Term term, Form holes) {
  return SymbolicMatcher(terms, holes).Run(pattern, term);
}

Term FillLocals(SymbolicTerms& terms, Term term, const Terms& values) {
  return terms.Rewrite(term, [&](Term part) -> std::optional<Term> {
    const SymbolicNode& node = terms[part];
    if (node.form == Form::kLocal) {
      const auto hole = static_cast<size_t>(node.value);
      return hole < values.size() && values[hole] != kUnbound ? values[hole] : part;
    }
    if (!node.Has(Form::kLocal) || node.form == Form::kPack) return part;
    if (node.form != Form::kEach) return std::nullopt;
    // The body of a fold in a criterion has that criterion's locals, besides those of its element.
    Terms outer = values;
    terms.Walk(node.args[2], [&](Term own) {
      const auto hole = static_cast<size_t>(terms[own].value);
      if (terms[own].form == Form::kLocal && hole < outer.size()) outer[hole] = kUnbound;
      return terms[own].form != Form::kPack && terms[own].form != Form::kEach;
    });
    return terms.WithArgs(part,
                          {node.args[0], FillLocals(terms, node.args[1], outer), node.args[2]});
  });
}

}  // namespace cham
