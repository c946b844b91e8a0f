// Tests a cham against its SOS rules: forward and backward simulation, one step at a time.
//
// For a process p, each move of the SOS to q must be a reaction from the normal form of p to that
// of q, and each such reaction must be a move. The two must also have the same barbs. This is
// evidence within bounds, and never a proof.

#ifndef CHAM_VERIFIER_AGREEMENT_AGREEMENT_H_
#define CHAM_VERIFIER_AGREEMENT_AGREEMENT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/base/budget.h"
#include "runtime/base/watchdog.h"
#include "runtime/rules/program.h"

namespace cham {

struct AgreementOptions {
  // Up to this default, the test leaves out a size that has too many processes.
  uint64_t size = 5;
  uint64_t random = 2'000;  // It also sets the number of near misses.
  uint64_t seed = 1;
};

struct Disagreement {
  TermId process = kNoTerm;
  std::vector<std::string> definitions;
  // Forward: the SOS has this move to a process, and the cham lacks it. Backward: the cham has it,
  // to a configuration, and the SOS lacks it.
  bool forward = false;
  bool barb = false;  // Then the label is a barb, and there is no target.
  std::string label;
  TermId target = kNoTerm;
  // False where only normal forms differ, and the cham has not been shown to have one for each
  // class.
  bool certain = false;
  Caps caps;  // Those that the proof of confluence reached, if it failed.
};

struct Agreement {
  Stop stop = Stop::kNone;
  uint64_t size = 0;  // Every process up to this size has been tried.
  uint64_t enumerated = 0;
  uint64_t random = 0;
  uint64_t near_misses = 0;
  uint64_t moves = 0;
  std::optional<uint64_t> barbs;  // Unless the SOS says nothing of them.
  std::optional<Disagreement> disagreement;
};

// Fails on an error in a rule of either kind. Requires SOS rules.
absl::StatusOr<Agreement> Agree(Program& program, const AgreementOptions& options,
                                const Limits& limits);

// The search of Agree alone. What it finds is not shrunk, and may be certain without saying so.
absl::StatusOr<Agreement> SearchForDisagreement(Program& program, const AgreementOptions& options,
                                                const Limits& limits);

}  // namespace cham

#endif  // CHAM_VERIFIER_AGREEMENT_AGREEMENT_H_
