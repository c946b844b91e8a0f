#include "verifier/assurance.h"

#include "verifier/verify.h"

namespace cham {

Assurance ProveAssurance(const Cham& cham, const Watchdog& watchdog) {
  // Only a note or the number of threads depends on this proof.
  constexpr double kSecondsForQuickProofs = 2;
  if (IsPlainlyEffective(cham)) return Assurance::kConfluentAndCoherent;
  const Report report = ProveForTransitions(cham, watchdog, kSecondsForQuickProofs).report;
  if (report[kConfluence].verdict != Verdict::kProved) return Assurance::kNone;
  return report[kViryCoherence].verdict == Verdict::kProved ? Assurance::kConfluentAndCoherent
                                                            : Assurance::kConfluent;
}

}  // namespace cham
