// From one large process to its normal form, on each shipped cham. An item is a structural step.

#include <benchmark/benchmark.h>

#include <string>

#include "benchmarks/harness.h"
#include "runtime/machine/run.h"

namespace cham {
namespace {

// Heats the given number of copies of `component`, in parallel.
void Heating(benchmark::State& state, const char* path, const char* cham, const char* component) {
  std::string text = "Main = Part";
  for (int64_t i = 1; i < state.range(0); ++i) text += " | Part";
  absl::StatusOr<Input> input =
      LoadText(path, text + "; Part = " + component + ";", {.cham = cham});
  if (!Succeeded(state, input.status())) return;
  uint64_t steps = 0;
  while (state.KeepRunning()) {
    const absl::StatusOr<RunOutcome> outcome =
        Run(input->program, {.max_steps = 0, .wants_configuration = false});
    if (!Succeeded(state, outcome.status())) return;
    if (outcome->stop == Stop::kHeatingTimeout) return state.SkipWithError("heating timed out");
    steps += outcome->structural;
  }
  state.SetItemsProcessed(static_cast<int64_t>(steps));
}

void HeatSizes(benchmark::internal::Benchmark* cases) {
  cases->Arg(1'000)->Arg(10'000)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(Heating, ccs_minus, "heat.ccs", "ccs-minus", R"((a.b.0 | 'a.0) \ {a})")
    ->Apply(HeatSizes);
BENCHMARK_CAPTURE(Heating, tccs, "heat.tccs", "tccs", R"(((a.0 [] b.0) | 'a.0) \ {a})")
    ->Apply(HeatSizes);
BENCHMARK_CAPTURE(Heating, ccs, "heat.ccs", "ccs", R"(((c.0 + b.0)[a/c] | 'a.0) \ {a})")
    ->Apply(HeatSizes);
BENCHMARK_CAPTURE(Heating, sccs, "heat.sccs", "sccs", R"((<a b>.0 | 'a.0) \ {a})")
    ->Apply(HeatSizes);

}  // namespace
}  // namespace cham
