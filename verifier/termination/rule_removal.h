// What each argument for termination gives.

#ifndef CHAM_VERIFIER_TERMINATION_RULE_REMOVAL_H_
#define CHAM_VERIFIER_TERMINATION_RULE_REMOVAL_H_

#include <string>
#include <vector>

#include "verifier/report.h"

namespace cham {

// Of some rules, these can apply only finitely often in any sequence.
struct RuleRemoval {
  std::vector<size_t> removed;
  std::string method;
  std::vector<std::string> details;
  TerminationStage stage;  // For the certificate. The caller fills in `stage.removed`.
};

}  // namespace cham

#endif  // CHAM_VERIFIER_TERMINATION_RULE_REMOVAL_H_
