// Variables that no pattern gives a value.

#ifndef CHAM_RUNTIME_RULES_UNBOUND_H_
#define CHAM_RUNTIME_RULES_UNBOUND_H_

#include <vector>

#include "absl/status/status.h"
#include "runtime/rules/cham.h"

namespace cham {

// The variables of `expr` outside any kEach, less those that are `bound`.
std::vector<const Expr*> LooseVariables(const Expr& expr, const VariableSet& bound);

// The error for such a variable.
absl::Status Unbound(const std::vector<Variable>& variables, const VariableSet& bound,
                     const Expr& variable);

// Fails at the first of them.
absl::Status RequireBound(const std::vector<Variable>& variables, const VariableSet& bound,
                          const Expr& expr);

}  // namespace cham

#endif  // CHAM_RUNTIME_RULES_UNBOUND_H_
