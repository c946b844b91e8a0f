// Makes each atom of a rule's guards decide whether the rule applies, as the testing criterion of
// modified condition/decision coverage (MC/DC) asks. Truth values for the atoms are chosen first,
// and hill climbing then looks for values of the variables that give them.

#ifndef CHAM_VERIFIER_AGREEMENT_CONDITIONS_H_
#define CHAM_VERIFIER_AGREEMENT_CONDITIONS_H_

#include <vector>

#include "absl/functional/function_ref.h"
#include "runtime/base/random_generator.h"
#include "runtime/machine/evaluator.h"

namespace cham {

// A larger one could make a right rule overflow, or heat for too long.
inline constexpr Value kLargestTestedInteger = 100'000;

// A part of a guard below `&&`, `||` and `!`, and the value that it is to have.
struct AtomGoal {
  Expr atom;
  bool truth = true;
};

// Whether it can be computed from the parts of a process, before that is closed and heated. Tests
// of tags cannot, for one. A whole solution or set of names may be compared, or stand in `fresh`.
bool IsTestable(const Signature& signature, const Expr& atom);

// Adds truth values for the atoms under which `guard` has `truth`. Where one operand can decide,
// it is drawn at random, and mostly the others are given the opposite value.
void ChooseAtomGoals(const Expr& guard, bool truth, RandomGenerator& rng,
                     std::vector<AtomGoal>& goals);

// A random term of a sort, mostly on the given names, if there are any.
using DrawTerm = absl::FunctionRef<Value(SortId, const std::vector<Value>&)>;

// Changes `values`, which are by variable, to meet as many goals as it can in a few tries.
void MeetAtomGoals(const std::vector<AtomGoal>& goals, std::vector<Value>& values,
                   Workspace& workspace, RandomGenerator& rng, DrawTerm draw);

void AddFreeNames(const TermTable& terms, Value term, std::vector<Value>& names);

}  // namespace cham

#endif  // CHAM_VERIFIER_AGREEMENT_CONDITIONS_H_
