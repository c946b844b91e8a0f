// Builds the checked rule set from a file's declarations.

#ifndef CHAM_RUNTIME_SYNTAX_CHAM_RULE_BUILDER_H_
#define CHAM_RUNTIME_SYNTAX_CHAM_RULE_BUILDER_H_

#include "absl/status/statusor.h"
#include "runtime/rules/cham.h"
#include "runtime/syntax/cham/declarations.h"

namespace cham {

absl::StatusOr<Cham> BuildCham(const Declarations& declarations);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_CHAM_RULE_BUILDER_H_
