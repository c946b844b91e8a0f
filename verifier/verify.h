// Proves or refutes termination, confluence and coherence of a cham, from its rules alone.
//
// This file chooses the criterion: Newman's lemma, strong confluence, orthogonality, reversibility
// or decreasing diagrams. docs/verifier.md states each.

#ifndef CHAM_VERIFIER_VERIFY_H_
#define CHAM_VERIFIER_VERIFY_H_

#include <optional>
#include <vector>

#include "runtime/base/watchdog.h"
#include "runtime/rules/program.h"
#include "verifier/report.h"

namespace cham {

struct VerifyOptions {
  Limits limits;
  // The other properties are then looked at only as far as this one needs.
  std::optional<Property> only;
  bool describes_cases = false;
  bool searches_for_counterexamples = true;
};

struct Verification {
  Report report;
  std::vector<PeakReport> peaks;  // Those that were looked at: all, unless a search ended early.
  Stop stop = Stop::kNone;
};

// Adds to `program` the terms and definitions of its counterexamples.
Verification Verify(Program& program, const VerifyOptions& options);

// What can be proved in the watchdog's time, for verbs whose answers rest on these properties.
// Reactions without a label are told apart by their names, as transitions are.
Verification ProveForTransitions(const Cham& cham, const Watchdog& watchdog,
                                 double most_seconds = Limits().seconds);

// Whether the cham is confluent and coherent in that sense, for the plain reason that all its peaks
// close strongly with no arithmetic. That is known in less time than Z3 takes to start.
bool IsPlainlyEffective(const Cham& cham);

}  // namespace cham

#endif  // CHAM_VERIFIER_VERIFY_H_
