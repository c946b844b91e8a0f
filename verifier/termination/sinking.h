// Termination of rules that move molecules deeper into membranes, which no weights can show.
//
// Let a molecule count 1, and half as much for each membrane around it. If no rule adds to the
// number of molecules, that sum takes only finitely many values, so it cannot fall for ever.

#ifndef CHAM_VERIFIER_TERMINATION_SINKING_H_
#define CHAM_VERIFIER_TERMINATION_SINKING_H_

#include <optional>
#include <vector>

#include "runtime/rules/cham.h"
#include "verifier/termination/rule_removal.h"

namespace cham {

std::optional<RuleRemoval> RemoveBySinking(const Cham& cham, const std::vector<size_t>& rules);

}  // namespace cham

#endif  // CHAM_VERIFIER_TERMINATION_SINKING_H_
