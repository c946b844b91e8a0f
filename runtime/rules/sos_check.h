// Does for `sos` rules what CheckRule does for those of the machine.

#ifndef CHAM_RUNTIME_RULES_SOS_CHECK_H_
#define CHAM_RUNTIME_RULES_SOS_CHECK_H_

#include "absl/status/status.h"
#include "runtime/rules/cham.h"

namespace cham {

absl::Status CheckInference(const Signature& signature, Inference& inference);
absl::Status CheckAxiom(const Signature& signature, Axiom& axiom);

}  // namespace cham

#endif  // CHAM_RUNTIME_RULES_SOS_CHECK_H_
