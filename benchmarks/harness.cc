#include "benchmarks/harness.h"

#include <numeric>

#include "runtime/machine/machine.h"

namespace cham {

std::string ProgramPath(const std::string& file) {
  return CHAM_SOURCE_DIR "/benchmarks/programs/" + file;
}

void TimeReactions(benchmark::State& state, absl::StatusOr<Input> input, int64_t warm_up,
                   std::optional<uint64_t> seed) {
  if (!Succeeded(state, input.status())) return;
  Program& program = input->program;
  const Plans plans(program.cham, kShownListingWork);
  Watchdog watchdog;
  Machine machine(plans, program, watchdog);
  machine.Load(program.initial.value());
  machine.CollectGarbage();
  if (seed) machine.Seed(*seed);

  const auto react = [&] { return machine.Step(kReaction) && machine.Heat(); };
  const auto rewrites = [&] {
    return std::reduce(machine.steps_by_rule().begin(), machine.steps_by_rule().end());
  };
  if (!machine.Heat()) return state.SkipWithError("the first heating did not end");
  bool running = true;
  for (int64_t i = 0; running && i < warm_up; ++i) running = react();
  const uint64_t untimed = rewrites();
  while (state.KeepRunning()) {
    if (!running || !react())
      return state.SkipWithError(machine.halted() ? "a limit or a fault stopped it"
                                                  : "it is inert");
  }
  state.counters["rewrites"] = {static_cast<double>(rewrites() - untimed),
                                benchmark::Counter::kAvgIterations};
}

bool Succeeded(benchmark::State& state, const absl::Status& status) {
  if (!status.ok()) state.SkipWithError(std::string(status.message()).c_str());
  return status.ok();
}

}  // namespace cham
