// Splits a peak by how its tags lie in the tree, and takes its steps.

#ifndef CHAM_VERIFIER_JOINING_PEAK_CASES_H_
#define CHAM_VERIFIER_JOINING_PEAK_CASES_H_

#include <optional>
#include <span>
#include <vector>

#include "verifier/joining/symbolic_state.h"
#include "verifier/peaks/peaks.h"
#include "verifier/symbolic/facts.h"

namespace cham {

struct PeakCase {
  SymbolicState start;
  Facts facts;
  // One for each redex. Missing if a result cannot be represented.
  std::optional<std::vector<SymbolicStep>> steps;
};

// The cases in which all the redexes may apply. Nothing if there are too many tags to list them.
std::optional<std::vector<PeakCase>> CasesOf(Theory& theory, Term start,
                                             std::span<const Redex> redexes,
                                             const Terms& conditions);

inline std::optional<std::vector<PeakCase>> CasesOf(Theory& theory, const Peak& peak) {
  return CasesOf(theory, peak.start, peak.redexes, peak.conditions);
}

}  // namespace cham

#endif  // CHAM_VERIFIER_JOINING_PEAK_CASES_H_
