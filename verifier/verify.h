// Judges a cham by its rules alone.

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

// Whether the cham is confluent and coherent for the plain reason that all its peaks close strongly
// with no arithmetic. That is known in less time than Z3 takes to start.
bool IsPlainlyEffective(Program& program);

// What can be proved within two seconds, for verbs whose answers rest on these properties.
Report ProveQuickly(Program& program, const Watchdog& watchdog);

}  // namespace cham

#endif  // CHAM_VERIFIER_VERIFY_H_
