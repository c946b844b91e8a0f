// Matching modulo AC against a term whose own variables stay fixed.
//
// Unlike the verifier's other matchers, it knows comprehensions and contexts, and leaves equations
// to the solver.

#ifndef CHAM_VERIFIER_SYMBOLIC_MATCHING_H_
#define CHAM_VERIFIER_SYMBOLIC_MATCHING_H_

#include <utility>
#include <vector>

#include "verifier/symbolic/symbolic_terms.h"

namespace cham {

inline constexpr Term kUnbound{UINT32_MAX};

// Where `conditions` hold, every instance of the term matches in this way.
struct SymbolicMatch {
  Terms values;  // By the number of the hole.
  Terms conditions;
  // The criteria of packs that the pattern has taken whole: its own, and theirs.
  std::vector<std::pair<Term, Term>> same_criteria;
};

struct SymbolicMatches {
  std::vector<SymbolicMatch> found;
  // False if some instances may match in other ways, through what a variable stands for.
  bool exhaustive = true;
};

// A criterion says which molecules an inhibitor or a comprehension looks for. It is a tuple of a
// solution of patterns and a guard, over locals.
inline Term PatternsOf(const SymbolicTerms& terms, Term criterion) {
  return terms[criterion].args[0];
}
inline Term GuardOf(const SymbolicTerms& terms, Term criterion) { return terms[criterion].args[1]; }
inline Term ElementOf(const SymbolicTerms& terms, Term criterion) {
  return terms[PatternsOf(terms, criterion)].args[0];
}

// `holes` is the form of the pattern's variables, such as kParameter or kLocal.
SymbolicMatches MatchPattern(SymbolicTerms& terms, Term pattern, Term term, Form holes);

// Puts in the values of the locals of one criterion or one kEach. Other locals stay.
Term FillLocals(SymbolicTerms& terms, Term term, const Terms& values);

}  // namespace cham

#endif  // CHAM_VERIFIER_SYMBOLIC_MATCHING_H_
