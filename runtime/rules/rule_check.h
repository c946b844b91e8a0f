// Turns a well-sorted rule as it was written into one that meets the invariants of `Rule`.

#ifndef CHAM_RUNTIME_RULES_RULE_CHECK_H_
#define CHAM_RUNTIME_RULES_RULE_CHECK_H_

#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "runtime/rules/cham.h"

namespace cham {

inline constexpr size_t kMaxLeftMolecules = 64;
inline constexpr size_t kMaxLeftCopies = 1'000;

// As written, a left side may compute (`num(I + 1)`) and may have variables for whole molecules,
// all guards are the rule's own, and no kEach knows its comprehension.
absl::StatusOr<std::vector<Rule>> CheckRule(const Signature& signature, Rule written);

absl::Status CheckEquation(const Signature& signature, Equation& equation);

}  // namespace cham

#endif  // CHAM_RUNTIME_RULES_RULE_CHECK_H_
