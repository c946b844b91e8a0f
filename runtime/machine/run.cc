#include "runtime/machine/run.h"

#include <algorithm>
#include <chrono>

#include "runtime/base/status.h"
#include "runtime/machine/factored_solutions.h"
#include "runtime/plan/independence.h"
#include "runtime/rules/cooling.h"

namespace cham {
namespace {

constexpr uint64_t kReactionsBetweenReports = 1024;
// Cooling need not end. A pass that takes more steps than this is given up.
constexpr uint64_t kCoolingStepsPerMolecule = 100;
constexpr uint64_t kLeastCoolingSteps = 10'000'000;

void Begin(Machine& machine, TermId configuration, const RunOptions& options) {
  options.seed ? machine.Load(configuration) : machine.LoadCounted(configuration);
  machine.CollectGarbage();
  if (options.seed) machine.Seed(*options.seed);
}

// Returns the number of reactions, and leaves the last one's products unheated.
uint64_t React(Machine& machine, const Cham& cham, const RunOptions& options, uint64_t most) {
  const bool may_interleave = most > 0 && !options.heats_first && ReactionsCommuteWithHeating(cham);
  uint64_t reactions = may_interleave ? machine.HeatEagerly(most) : 0;
  for (;;) {
    const uint64_t wanted = std::min(most - reactions, kReactionsBetweenReports);
    const uint64_t done = machine.React(wanted);
    reactions += done;
    if (done < wanted || reactions == most) return reactions;
    if (options.on_progress) options.on_progress(reactions);
  }
}

bool IsProcess(Program& program, TermId configuration) {
  return program.cham.start && ProcessOf(program, configuration);
}

absl::StatusOr<TermId> CoolFrom(Program& program, TermId configuration, const Limits& limits) {
  for (const Cooling which : {Cooling::kGathering, Cooling::kAll}) {
    if (IsProcess(program, configuration) || HasOmissions(program.terms, configuration)) break;
    const Cham cooling = CoolingCham(program.cham, which);
    const Plans plans(cooling);
    Watchdog watchdog(limits);
    Machine machine(plans, program, watchdog);
    Begin(machine, configuration, {});
    const uint64_t most = kLeastCoolingSteps + kCoolingStepsPerMolecule * machine.molecules();
    const bool endless = machine.React(most) == most;
    CHAM_RETURN_IF_ERROR(machine.error());
    if (endless || watchdog.stopped()) break;
    configuration = machine.Snapshot();
  }
  return configuration;
}

}  // namespace

absl::StatusOr<RunOutcome> Run(Program& program, const RunOptions& options) {
  const auto begin = std::chrono::steady_clock::now();
  const Plans plans(program.cham, kShownListingWork);
  Watchdog watchdog(options.limits);
  Machine machine(plans, program, watchdog);
  Begin(machine, program.initial.value(), options);
  if (options.on_step)
    machine.Observe([&](const StepRecord& last_step) { options.on_step(last_step, machine); });

  RunOutcome outcome;
  React(machine, program.cham, options, options.max_steps);
  if (machine.Heat() && machine.CanStep(kReaction)) watchdog.Halt(Stop::kMaxSteps);
  CHAM_RETURN_IF_ERROR(machine.error());

  outcome.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count();
  outcome.stop = watchdog.stop();
  outcome.steps_by_rule = machine.steps_by_rule();
  for (size_t rule = 0; rule < program.cham.rules.size(); ++rule) {
    (program.cham.rules[rule].structural() ? outcome.structural : outcome.reactions) +=
        outcome.steps_by_rule[rule];
  }
  outcome.molecules = machine.molecules();
  const bool is_cut_short = outcome.stop != Stop::kNone && outcome.stop != Stop::kMaxSteps;
  const bool runaway =
      outcome.molecules > (is_cut_short ? kMaxReportedMolecules : kMaxListedMolecules);
  if (options.wants_configuration && !runaway && !machine.torn()) {
    outcome.configuration = machine.Snapshot();
  }
  return outcome;
}

absl::StatusOr<TermId> Cool(Program& program, const RunOptions& options,
                            const RunOutcome& outcome) {
  if (!outcome.configuration)
    return absl::ResourceExhaustedError("the solution is too large to cool");
  CHAM_ASSIGN_OR_RETURN(const TermId cooled,
                        CoolFrom(program, *outcome.configuration, options.limits));
  if (!program.cham.start || IsProcess(program, cooled)) return cooled;

  // Heating that loses information, as a fold does, cannot be undone. But the run can be repeated
  // up to its last reaction, which gives a structurally equal configuration that has not been
  // heated yet.
  const Plans plans(program.cham, kShownListingWork);
  Watchdog watchdog(options.limits);
  Machine machine(plans, program, watchdog);
  Begin(machine, program.initial.value(), options);
  const uint64_t repeated = React(machine, program.cham, options, outcome.reactions);
  if (repeated < outcome.reactions || machine.torn()) return cooled;
  CHAM_ASSIGN_OR_RETURN(const TermId unheated,
                        CoolFrom(program, machine.Snapshot(), options.limits));
  return IsProcess(program, unheated) ? unheated : cooled;
}

}  // namespace cham
