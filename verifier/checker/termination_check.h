// Checks a proof of termination by rule removal. Each stage gives a well-founded measure that no
// remaining rule increases, and removes the rules that decrease it. The measure is a linear
// interpretation (`weights`), its multiset extension (`multiset`), or one that falls as molecules
// move deeper (`sinking`). A stage may also remove rules that can never apply (`unusable`).

#ifndef CHAM_VERIFIER_CHECKER_TERMINATION_CHECK_H_
#define CHAM_VERIFIER_CHECKER_TERMINATION_CHECK_H_

#include "verifier/checker/steps.h"

namespace cham::checker {

// The constructor that stands for each name in a binder's set. No cham can declare it.
inline constexpr std::string_view kDeclarationInCertificates = "a bound name";

// Each stage shows that some of the remaining rules apply only finitely often. After the last, no
// structural rule may remain.
void CheckStages(ProofContext& context, const Cursor& stages);

}  // namespace cham::checker

#endif  // CHAM_VERIFIER_CHECKER_TERMINATION_CHECK_H_
