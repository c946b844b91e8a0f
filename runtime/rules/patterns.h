// What may stand in a pattern.

#ifndef CHAM_RUNTIME_RULES_PATTERNS_H_
#define CHAM_RUNTIME_RULES_PATTERNS_H_

#include <vector>

#include "absl/status/status.h"
#include "runtime/rules/cham.h"

namespace cham {

// Whether the head of `expr` is matched by its shape, and not computed and compared.
bool IsMatchedByShape(const Signature& signature, const Expr& expr);

// Replaces each computed part of `pattern` by a new variable, with a guard that equates the two.
void ExtractComputations(const Signature& signature, Expr& pattern,
                         std::vector<Variable>& variables, std::vector<Expr>& guards);

// Refuses patterns that would match in ways that no plan enumerates, such as two rests.
absl::Status CheckPattern(const Signature& signature, const Expr& pattern);

}  // namespace cham

#endif  // CHAM_RUNTIME_RULES_PATTERNS_H_
