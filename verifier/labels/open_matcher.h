// Matching modulo AC, against terms that may have variables of their own.
//
// Unlike symbolic/matching.h it works in a runtime table, where it opens binders, and it can stop
// halfway through a solution, so that a context may supply the other molecules.

#ifndef CHAM_VERIFIER_LABELS_OPEN_MATCHER_H_
#define CHAM_VERIFIER_LABELS_OPEN_MATCHER_H_

#include "verifier/concrete/backtracking_matcher.h"
#include "verifier/labels/open_terms.h"

namespace cham {

using MemberPool = MatchPool<TermId>;

// A solution of a pattern.
struct SolutionPattern {
  SolutionPattern() = default;
  SolutionPattern(OpenTerms& terms, TermId solution);

  TermIds members;
  TermId rest = kNoTerm;
};

// At each match, `values` and `conditions` are set.
class OpenMatcher final : public BacktrackingMatcher<TermId, TermId> {
 public:
  explicit OpenMatcher(OpenTerms& terms) : BacktrackingMatcher(terms.watchdog()), terms_(terms) {}

  void Match(const TermId& pattern, TermId term, Then then) override;

  const Bindings& values() const { return values_; }
  // The match covers the instances of the term in which these hold, once `values` are put in.
  const TermIds& conditions() const { return conditions_; }
  // Whether an instance may have matched in a way that was not reported.
  bool undecided() const { return undecided_; }

  // What is left of `guards` and the conditions under the values, unless one of them is false.
  std::optional<TermIds> Residue(const TermIds& guards);

 private:
  // A variable among the members is no one molecule.
  bool MayTake(const TermId& pattern, TermId member) const override {
    return terms_.Head(member) == terms_.Head(pattern);
  }
  bool IsCompared(TermId pattern);
  void MatchSolution(TermId pattern, TermId solution, Then then);
  void Equate(TermId pattern, TermId term, Then then);

  OpenTerms& terms_;
  Bindings values_;
  TermIds conditions_;
  bool undecided_ = false;
};

// Those of `conditions` that `values` do not make true, unless they make one false.
std::optional<TermIds> Undecided(OpenTerms& terms, const TermIds& conditions,
                                 const Bindings& values);

// Whether each of `conditions` is one of those given.
bool FollowFrom(const TermIds& conditions, const TermIds& given);

// The values of the first match under which the guards hold for all instances of `term`.
std::optional<Bindings> SureMatch(OpenTerms& terms, TermId pattern, TermId term,
                                  const TermIds& guards = {});

}  // namespace cham

#endif  // CHAM_VERIFIER_LABELS_OPEN_MATCHER_H_
