// Checks that a certificate joins every critical peak, by replaying the steps that it gives.
//
// With termination, joinable peaks give confluence by Newman's lemma. Without it they must close
// strongly, with at most one step on one side. Both criteria are in Gérard Huet, "Confluent
// Reductions: Abstract Properties and Applications to Term Rewriting Systems", Journal of the ACM
// 27(4), 1980. Coherence has the like diagrams, with a reaction as the second step of the peak.

#ifndef CHAM_VERIFIER_CHECKER_JOIN_CHECK_H_
#define CHAM_VERIFIER_CHECKER_JOIN_CHECK_H_

#include "verifier/checker/steps.h"

namespace cham::checker {

enum class Diagram : uint8_t {
  kJoin,               // Both ends reach one state.
  kStrongJoin,         // So they do with one step at most from either end.
  kCommutation,        // The same, and the left ends with the reaction.
  kStrongCommutation,  // The left has nothing but the reaction.
  kLateCommutation,    // The left has the reaction anywhere.
};

constexpr bool HasReaction(Diagram diagram) { return diagram >= Diagram::kCommutation; }

// The variables that a case may be split on.
Terms LeavesOf(const ProofContext& context, const Case& peak);

// `peaks` must close each case of each of the checker's own peaks, in its order.
void CheckPeaks(ProofContext& context, Diagram diagram, const Cursor& peaks);

}  // namespace cham::checker

#endif  // CHAM_VERIFIER_CHECKER_JOIN_CHECK_H_
