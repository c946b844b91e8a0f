// One run: heat and clean, react, and repeat.

#ifndef CHAM_RUNTIME_MACHINE_RUN_H_
#define CHAM_RUNTIME_MACHINE_RUN_H_

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/base/watchdog.h"
#include "runtime/machine/machine.h"
#include "runtime/rules/program.h"

namespace cham {

struct RunOptions {
  Limits limits;
  uint64_t max_steps = std::numeric_limits<uint64_t>::max();  // Reactions.
  std::optional<uint64_t> seed;
  // Whether the outcome is to have the last configuration, which costs its size.
  bool wants_configuration = true;
  // Otherwise reactions may come during the first heating, where that gives the same run.
  bool heats_first = false;
  // Called now and then, with the reactions so far.
  std::function<void(uint64_t)> on_progress;
  // Called after each step. It may take a snapshot of the machine.
  std::function<void(const StepRecord&, Machine&)> on_step;
};

struct RunOutcome {
  Stop stop = Stop::kNone;  // None if the solution is inert.
  uint64_t reactions = 0;
  uint64_t structural = 0;
  std::vector<uint64_t> steps_by_rule;
  double seconds = 0;
  size_t molecules = 0;
  // Missing also beyond kMaxListedMolecules, and where a limit ended the run with more than
  // kMaxReportedMolecules, or halfway through a step that could not be finished.
  std::optional<TermId> configuration;
};

inline constexpr size_t kMaxReportedMolecules = 100'000;
// Counted copies take no memory, so no other limit bounds them.
inline constexpr size_t kMaxListedMolecules = 100'000'000;

// Fails on an error in a rule. Requires `program.initial`.
absl::StatusOr<RunOutcome> Run(Program& program, const RunOptions& options);

// The last configuration of that run, cooled. It is a process if the cham has a way to one.
absl::StatusOr<TermId> Cool(Program& program, const RunOptions& options, const RunOutcome& outcome);

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_RUN_H_
