#include <cassert>
#include <optional>
#include <string>

#include "runtime/base/status.h"
#include "runtime/machine/machine.h"
#include "runtime/machine/member_search.h"
#include "runtime/plan/independence.h"
#include "runtime/syntax/printer.h"
#include "runtime/term/serialization.h"
#include "tools/api/operations.h"
#include "tools/api/translation.h"

namespace cham::api {
namespace {

class TakenStep final : public Step {
 public:
  // The machine's configuration is read into `copy`, which serves the whole run.
  TakenStep(const Program& program, const Machine& machine, const StepRecord& last_step,
            std::optional<Program>& copy)
      : program_(program),
        machine_(machine),
        rule_(program.cham.rules[last_step.rule]),
        copy_(copy) {
    if (rule_.label) label_ = PrintLabel(program, rule_, last_step.label);
  }

  StepKind kind() const override { return KindOf(rule_); }
  const std::string& rule() const override { return rule_.name; }
  const std::string& label() const override { return rule_.label ? label_ : rule_.name; }

  absl::StatusOr<std::string> Configuration() const override {
    return CatchExceptions([&]() -> absl::StatusOr<std::string> {
      const TermId configuration = Result();
      return PrintConfiguration(copy_.value(), configuration);
    });
  }

  absl::StatusOr<std::vector<Molecule>> Molecules() const override {
    return CatchExceptions([&]() -> absl::StatusOr<std::vector<Molecule>> {
      const TermId configuration = Result();
      return MoleculesOf(copy_.value(), configuration);
    });
  }

 private:
  // In the terms of `copy_`. A snapshot could change the later steps.
  TermId Result() const {
    if (!copy_) copy_ = program_;
    if (result_ == kNoTerm) result_ = machine_.SnapshotInto(*copy_).configuration;
    return result_;
  }

  const Program& program_;
  const Machine& machine_;
  const Rule& rule_;
  std::optional<Program>& copy_;
  std::string label_;
  mutable TermId result_ = kNoTerm;
};

// Unlike the runtime's Run, it can end at any step, and always has the last configuration.
class Runner {
 public:
  Runner(Program& program, const RunOptions& options, const cham::Limits& limits)
      : program_(program),
        options_(options),
        watchdog_(limits),
        callback_watchdog_(limits),
        plans_(program.cham, kShownListingWork),
        machine_(plans_, program, watchdog_) {}

  absl::StatusOr<RunResult> Run() && {
    const TermId initial = program_.initial.value();
    options_.seed ? machine_.Load(initial) : machine_.LoadCounted(initial);
    machine_.CollectGarbage();
    if (options_.seed) machine_.Seed(*options_.seed);
    if (options_.on_step)
      machine_.Observe([this](const StepRecord& last_step) { Report(last_step); });
    watchdog_.Poll();

    uint64_t left = options_.max_reactions.value_or(UINT64_MAX);
    if (left > 0 && ReactionsCommuteWithHeating(program_.cham)) left -= machine_.HeatEagerly(left);
    if (machine_.React(left) == left && plans_.factors && !machine_.halted()) {
      TermWriter(program_.terms).Write(machine_.Snapshot(), unheated_);
    }
    if (machine_.Heat() && machine_.CanStep(kReaction)) watchdog_.Halt(cham::Stop::kMaxSteps);
    if (result_) return *result_;
    CHAM_RETURN_IF_ERROR(machine_.error());
    End(PublicStop(watchdog_.stop()));
    return *result_;
  }

 private:
  // The machine looks at the watchdog only between bursts of steps. So the result is taken here,
  // and the rest of the burst is thrown away.
  void Report(const StepRecord& last_step) {
    if (!result_) {
      const bool goes_on = options_.on_step(TakenStep(program_, machine_, last_step, scratch_));
      callback_watchdog_.Poll();
      if (goes_on && !callback_watchdog_.stopped()) return;
      End(goes_on ? PublicStop(callback_watchdog_.stop()) : Stop::kCallback);
    }
    watchdog_.Halt(cham::Stop::kInterrupted);
  }

  void End(Stop stop) {
    RunResult result{.stop = stop};
    if (machine_.torn()) {
      // There is no configuration to keep, so the engine keeps the one that it had.
      result_ = result;
      return;
    }
    for (size_t i = 0; i < program_.cham.rules.size(); ++i) {
      (program_.cham.rules[i].structural() ? result.structural_steps : result.reactions) +=
          machine_.steps_by_rule()[i];
    }
    result_ = Keep(machine_.Snapshot())
                  ? absl::StatusOr<RunResult>(result)
                  : absl::ResourceExhaustedError(std::string(kTooManyMembers));
  }

  // A normal form that is too large to list is kept as the last reaction left it.
  bool Keep(TermId configuration) {
    if (plans_.factors && HasOmissions(program_.terms, configuration)) {
      if (unheated_.empty()) return false;
      ByteReader bytes(unheated_.bytes());
      configuration = TermReader(program_.terms).Read(bytes);
      if (HasOmissions(program_.terms, configuration)) return false;
    }
    program_.initial = configuration;
    return true;
  }

  Program& program_;
  const RunOptions& options_;
  Watchdog watchdog_;
  // The machine budgets its work by its own watchdog, so polling that one could change the run.
  Watchdog callback_watchdog_;
  Plans plans_;
  Machine machine_;
  std::optional<Program> scratch_;
  ByteWriter unheated_;  // Not as a term, which heating might collect.
  std::optional<absl::StatusOr<RunResult>> result_;
};

}  // namespace

absl::StatusOr<RunResult> RunProgram(Program& program, const RunOptions& options) {
  assert(program.initial);
  CHAM_ASSIGN_OR_RETURN(const cham::Limits limits, RuntimeLimits(options.limits));
  return Runner(program, options, limits).Run();
}

}  // namespace cham::api
