// Keeps names inside their binders, and tags on one molecule each.
//
// Checking this once for each rule is what lets the machine assume it of every configuration.

#ifndef CHAM_RUNTIME_RULES_SCOPING_H_
#define CHAM_RUNTIME_RULES_SCOPING_H_

#include <vector>

#include "absl/status/status.h"
#include "runtime/rules/cham.h"

namespace cham {

// The variables that stand where `expr` binds names.
VariableSet BinderVariables(const Signature& signature, const Expr& expr);

// The guards `fresh(X, V)` that `rule` lacks: V lies under the binder X on the left, and outside
// it on the right.
std::vector<Expr> MissingFreshness(const Signature& signature, const Rule& rule);

absl::Status CheckBinders(const Signature& signature, const Rule& rule);
absl::Status CheckTags(const Signature& signature, const Rule& rule);

}  // namespace cham

#endif  // CHAM_RUNTIME_RULES_SCOPING_H_
