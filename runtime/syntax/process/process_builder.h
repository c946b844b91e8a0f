// Turns a process file into terms of a cham.
//
// The only tie between the two is the names of the constructors, which docs/process-files.md
// lists. What the operators do is the cham's business.

#ifndef CHAM_RUNTIME_SYNTAX_PROCESS_PROCESS_BUILDER_H_
#define CHAM_RUNTIME_SYNTAX_PROCESS_PROCESS_BUILDER_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/rules/program.h"
#include "runtime/syntax/process/process_file.h"

namespace cham {

// Adds the agents as definitions, and gives the first configuration of each of those at `mains`.
absl::StatusOr<std::vector<TermId>> BuildProcesses(ProcessFile& file, std::span<const size_t> mains,
                                                   Program& program);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_PROCESS_PROCESS_BUILDER_H_
