// Refutes termination by a loop: steps from a term to one that contains an instance of it.
//
// The search starts from the left sides, and from the instances that narrowing the right sides
// gives.

#ifndef CHAM_VERIFIER_REWRITING_NARROWING_LOOPS_H_
#define CHAM_VERIFIER_REWRITING_NARROWING_LOOPS_H_

#include <optional>

#include "verifier/rewriting/rewriter.h"

namespace cham::trs {

// Steps that lead from a term to one with an instance of it inside. They have been replayed.
std::optional<Fork> FindLoop(TermBank& bank, const Rules& rules, const Cap& steps);

}  // namespace cham::trs

#endif  // CHAM_VERIFIER_REWRITING_NARROWING_LOOPS_H_
