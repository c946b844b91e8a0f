// A variable for a whole molecule abbreviates a rule for each kind of molecule.

#ifndef CHAM_RUNTIME_RULES_MOLECULE_VARIABLES_H_
#define CHAM_RUNTIME_RULES_MOLECULE_VARIABLES_H_

#include <vector>

#include "absl/status/statusor.h"
#include "runtime/rules/cham.h"

namespace cham {

// The instances of `rule` with a constructor for each variable that stands for a whole molecule.
absl::StatusOr<std::vector<Rule>> ExpandMoleculeVariables(const Signature& signature, Rule rule);

}  // namespace cham

#endif  // CHAM_RUNTIME_RULES_MOLECULE_VARIABLES_H_
