// The rules that would close the open peaks of a cham.
//
// The two ends of a structural peak are heated as far as they go, and one is to rewrite to the
// other. For a peak with a reaction, the heated end is to react to what the other end heats to.

#ifndef CHAM_VERIFIER_COMPLETION_CANDIDATES_H_
#define CHAM_VERIFIER_COMPLETION_CANDIDATES_H_

#include <array>
#include <optional>
#include <vector>

#include "runtime/plan/plans.h"
#include "verifier/peaks/theory.h"

namespace cham {

// A proposed rule. It may fail to load, since its right side or its guards may have variables that
// its left side lacks.
struct Candidate {
  std::array<size_t, 2> origin{};            // The rules of its peak.
  Term start{};                              // Of its peak.
  std::array<std::vector<size_t>, 2> paths;  // The rules that led from there to each side.
  Term left{};
  Term right{};
  Terms guards;
  std::optional<Term> label;
  bool whole = false;
  bool top = false;
  // Whether it also applies where bound names occur that its peak could not have had there.
  bool widened = false;
};

// For the peaks of structural steps against those of `phase`, the smallest first. Of the two
// directions of a structural peak, the one that shrinks comes first. Peaks that involve tags, the
// tree, an inhibitor, a comprehension or a function give none.
std::vector<Candidate> FindCandidates(Theory& theory, Phase phase);

// That `variable` does not mention `name`. Either may stand for a multiset.
Term Freshness(SymbolicTerms& terms, Term name, Term variable);

// Unification can put a bound name outside its binder, and such a term has no instance.
bool IsWellScoped(Theory& theory, Term term);

}  // namespace cham

#endif  // CHAM_VERIFIER_COMPLETION_CANDIDATES_H_
