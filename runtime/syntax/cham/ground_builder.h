// Builds the terms that a `.cham` file gives outside its rules: definitions, and `init`.

#ifndef CHAM_RUNTIME_SYNTAX_CHAM_GROUND_BUILDER_H_
#define CHAM_RUNTIME_SYNTAX_CHAM_GROUND_BUILDER_H_

#include "absl/status/status.h"
#include "runtime/rules/program.h"
#include "runtime/syntax/cham/declarations.h"

namespace cham {

absl::Status BuildDefinitions(const Declarations& declarations, Program& program);

// Sets `program.initial`, if there is an `init`. It may call any of the program's definitions.
absl::Status BuildInit(const Declarations& declarations, Program& program);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_CHAM_GROUND_BUILDER_H_
