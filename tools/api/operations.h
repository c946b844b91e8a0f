// What an engine does with a program. Each requires `program.initial`, and may throw.

#ifndef CHAM_TOOLS_API_OPERATIONS_H_
#define CHAM_TOOLS_API_OPERATIONS_H_

#include <atomic>
#include <cstdint>

#include "cham/cham.h"
#include "runtime/rules/program.h"

namespace cham::api {

// Leaves the last configuration in `program.initial`.
absl::StatusOr<RunResult> RunProgram(Program& program, const RunOptions& options);

// What a quick proof has shown of the rules. Normal forms are faithful, and hide nothing, if the
// rules are confluent and coherent: the standardization theorem.
enum class Assurance : uint8_t { kUntried, kNone, kConfluent, kFaithful };

// Keeps what it proves in `known`, for the next search by the same rules.
absl::StatusOr<Exploration> ExploreProgram(Program program, std::atomic<Assurance>& known,
                                           const ExploreOptions& options);

absl::StatusOr<Verification> VerifyProgram(Program program, const VerifyOptions& options);

}  // namespace cham::api

#endif  // CHAM_TOOLS_API_OPERATIONS_H_
