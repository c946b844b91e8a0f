// Unification modulo AC, for left sides.
//
// A left side has at most one rest in each solution, and so has every solution that this unifier
// makes of them. That spares it the Diophantine equations of the general case: it pairs some
// molecules of one side with some of the other, and each rest takes what the other side has over.

#ifndef CHAM_VERIFIER_UNIFICATION_UNIFIER_H_
#define CHAM_VERIFIER_UNIFICATION_UNIFIER_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "runtime/base/watchdog.h"
#include "verifier/symbolic/symbolic_terms.h"

namespace cham {

struct Unifier {
  Substitution substitution;
  Terms conditions;  // Equations that are left for the solver, such as those of arithmetic.
  // False if an equation between solutions was beyond the method or its bounds. The unifier then
  // only marks that there are common instances which the others may not cover.
  bool solved = true;
};

// Whether some molecule is to be taken by both of two solutions that are unified.
enum class Overlap : uint8_t { kSome, kNone, kEither };

struct UnificationProblem {
  // The first equation is between solutions, and `sharing` speaks of it.
  std::vector<std::pair<Term, Term>> equations;
  Overlap sharing = Overlap::kEither;
  int64_t first_new_variable = 0;
};

// A molecule that meets the pattern of `pack`, over new variables.
Term NewElement(SymbolicTerms& terms, Term pack, int64_t& next_variable);

// Every common instance is an instance of one of these, unless the watchdog stops.
std::vector<Unifier> Unify(SymbolicTerms& terms, const UnificationProblem& problem,
                           Watchdog& watchdog);

}  // namespace cham

#endif  // CHAM_VERIFIER_UNIFICATION_UNIFIER_H_
