// What `run` and `bench` share.

#ifndef CHAM_TOOLS_CHAM_RUN_REPORT_H_
#define CHAM_TOOLS_CHAM_RUN_REPORT_H_

#include <string>

#include "runtime/machine/run.h"
#include "tools/cham/command.h"
#include "tools/cham/reporting.h"

namespace cham {

RunOptions OptionsOfRun(const Input& input, const CommonFlags& common, const RunFlags& flags);

// Run, with its progress on standard error.
absl::StatusOr<RunOutcome> RunInView(Program& program, const RunOptions& options);

Exit ExitOf(const RunOutcome& outcome);
Json CountsAsJson(const RunOutcome& outcome);
std::string CountsAsText(const RunOutcome& outcome);
uint64_t PerSecond(uint64_t count, const RunOutcome& outcome);

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_RUN_REPORT_H_
