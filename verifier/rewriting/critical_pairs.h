// Critical pairs modulo AC and C, and the terms from which to look for counterexamples.

#ifndef CHAM_VERIFIER_REWRITING_CRITICAL_PAIRS_H_
#define CHAM_VERIFIER_REWRITING_CRITICAL_PAIRS_H_

#include <vector>

#include "verifier/rewriting/terms.h"

namespace cham::trs {

// One rule rewrites `peak` at its root to `outer`, and one rewrites a subterm, which gives `inner`.
struct CriticalPair {
  Term peak{};
  Term inner{};
  Term outer{};
  size_t inner_origin = 0;
  size_t outer_origin = 0;
  bool at_root = false;  // The pair is then listed the other way round too.
};
using CriticalPairs = std::vector<CriticalPair>;

// Of the rules and their extensions, without those whose ends are equal.
CriticalPairs CriticalPairsOf(TermBank& bank, const Rules& rules);

// For each of `sequences`, which may be rules, the instances that go on with one more rule.
Rules Narrowings(TermBank& bank, const Rules& sequences, const Rules& rules);

}  // namespace cham::trs

#endif  // CHAM_VERIFIER_REWRITING_CRITICAL_PAIRS_H_
