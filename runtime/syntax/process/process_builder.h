// Turns a process file into terms of a cham.
//
// The only tie between the two is the names of the constructors, which docs/process-files.md
// lists. What the operators do is the cham's business.

#ifndef CHAM_RUNTIME_SYNTAX_PROCESS_PROCESS_BUILDER_H_
#define CHAM_RUNTIME_SYNTAX_PROCESS_PROCESS_BUILDER_H_

#include "absl/status/status.h"
#include "runtime/rules/program.h"
#include "runtime/syntax/process/process_file.h"

namespace cham {

// Adds the agents as definitions, and starts the program with the one at index `main`.
absl::Status BuildProcesses(ProcessFile& file, size_t main, Program& program);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_PROCESS_PROCESS_BUILDER_H_
