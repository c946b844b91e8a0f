#include <optional>
#include <string>

#include "runtime/base/status.h"
#include "runtime/machine/machine.h"
#include "runtime/plan/independence.h"
#include "runtime/syntax/printer.h"
#include "tools/api/operations.h"
#include "tools/api/translation.h"

namespace cham::api {
namespace {

class TakenStep final : public Step {
 public:
  TakenStep(const Program& program, Machine& machine, const Firing& firing)
      : program_(program), machine_(machine), rule_(program.cham.rules[firing.rule]) {
    if (rule_.label) label_ = PrintLabel(program, rule_, firing.label);
  }

  StepKind kind() const override { return KindOf(rule_); }
  const std::string& rule() const override { return rule_.name; }
  const std::string& label() const override { return rule_.label ? label_ : rule_.name; }

  absl::StatusOr<std::string> Configuration() const override {
    return Guarded([&]() -> absl::StatusOr<std::string> {
      return PrintConfiguration(program_, machine_.Snapshot());
    });
  }

  absl::StatusOr<std::vector<Molecule>> Molecules() const override {
    return Guarded([&]() -> absl::StatusOr<std::vector<Molecule>> {
      return MoleculesOf(program_, machine_.Snapshot());
    });
  }

 private:
  const Program& program_;
  Machine& machine_;
  const Rule& rule_;
  std::string label_;
};

// Unlike the runtime's Run, it can end at any step, and always has the last configuration.
class Runner {
 public:
  Runner(Program& program, const RunOptions& options, const cham::Limits& limits)
      : program_(program),
        options_(options),
        watchdog_(limits),
        plans_(program.cham),
        machine_(plans_, program, watchdog_) {}

  absl::StatusOr<RunResult> Run() && {
    machine_.Load(program_.initial.value());
    machine_.CollectGarbage();
    if (options_.seed) machine_.Seed(*options_.seed);
    if (options_.on_step) machine_.Observe([this](const Firing& firing) { Report(firing); });
    watchdog_.Poll();

    uint64_t left = options_.max_reactions.value_or(UINT64_MAX);
    if (left > 0 && !options_.on_step && ReactionsCommuteWithHeating(program_.cham))
      left -= machine_.HeatEagerly(left);
    machine_.React(left);
    if (machine_.Heat() && machine_.CanStep(kReaction)) watchdog_.Halt(cham::Stop::kMaxSteps);
    if (result_) return *result_;
    CHAM_RETURN_IF_ERROR(machine_.error());
    End(PublicStop(watchdog_.stop()));
    return *result_;
  }

 private:
  // The machine looks at the watchdog only between bursts of steps. So the result is taken here,
  // and the rest of the burst is thrown away.
  void Report(const Firing& firing) {
    if (result_) return;
    if (!options_.on_step(TakenStep(program_, machine_, firing))) {
      watchdog_.Halt(cham::Stop::kInterrupted);
      return End(Stop::kCallback);
    }
    watchdog_.Poll();
    if (watchdog_.stopped()) End(PublicStop(watchdog_.stop()));
  }

  void End(Stop stop) {
    RunResult result{.stop = stop};
    for (size_t i = 0; i < program_.cham.rules.size(); ++i) {
      (program_.cham.rules[i].structural() ? result.structural_steps : result.reactions) +=
          machine_.firings_by_rule()[i];
    }
    program_.initial = machine_.Snapshot();
    result_ = result;
  }

  Program& program_;
  const RunOptions& options_;
  Watchdog watchdog_;
  Plans plans_;
  Machine machine_;
  std::optional<RunResult> result_;
};

}  // namespace

absl::StatusOr<RunResult> RunProgram(Program& program, const RunOptions& options) {
  CHAM_ASSIGN_OR_RETURN(const cham::Limits limits, InnerLimits(options.limits));
  return Runner(program, options, limits).Run();
}

}  // namespace cham::api
