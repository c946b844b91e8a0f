// What an engine does with a program. Each requires `program.initial`, and may throw.

#ifndef CHAM_TOOLS_API_OPERATIONS_H_
#define CHAM_TOOLS_API_OPERATIONS_H_

#include "cham/cham.h"
#include "runtime/rules/program.h"

namespace cham::api {

// Leaves the last configuration in `program.initial`.
absl::StatusOr<RunResult> RunProgram(Program& program, const RunOptions& options);

absl::StatusOr<Exploration> ExploreProgram(Program program, bool known_effective,
                                           const ExploreOptions& options);

absl::StatusOr<Verification> VerifyProgram(Program program, const VerifyOptions& options);

}  // namespace cham::api

#endif  // CHAM_TOOLS_API_OPERATIONS_H_
