// The files in benchmarks/programs, from reading the text to the last state.

#include <benchmark/benchmark.h>

#include "benchmarks/harness.h"
#include "runtime/explore/explore.h"
#include "runtime/machine/run.h"

namespace cham {
namespace {

// An item is a rewrite.
void WholeRun(benchmark::State& state, const char* file) {
  uint64_t rewrites = 0;
  while (state.KeepRunning()) {
    absl::StatusOr<Input> input = LoadFile(ProgramPath(file));
    if (!Succeeded(state, input.status())) return;
    const absl::StatusOr<RunOutcome> outcome = Run(input->program, {.wants_configuration = false});
    if (!Succeeded(state, outcome.status())) return;
    if (outcome->stop != Stop::kNone) return state.SkipWithError("a limit ended the run");
    rewrites += outcome->reactions + outcome->structural;
  }
  state.SetItemsProcessed(static_cast<int64_t>(rewrites));
}

BENCHMARK_CAPTURE(WholeRun, cells, "cells.cham")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(WholeRun, primes, "primes.cham")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(WholeRun, reach, "reach.cham")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(WholeRun, ring, "ring.cham")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(WholeRun, sum, "sum.cham")->Unit(benchmark::kMillisecond);

// An item is a state.
void WholeSpace(benchmark::State& state, const char* file) {
  uint64_t states = 0;
  while (state.KeepRunning()) {
    absl::StatusOr<Input> input = LoadFile(ProgramPath(file));
    if (!Succeeded(state, input.status())) return;
    const absl::StatusOr<Exploration> found = Explore(input->program, {});
    if (!Succeeded(state, found.status())) return;
    if (found->stop != Stop::kNone) return state.SkipWithError("a limit ended the search");
    states += found->lts.states;
  }
  state.SetItemsProcessed(static_cast<int64_t>(states));
}

BENCHMARK_CAPTURE(WholeSpace, philosophers, "philosophers.cham")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(WholeSpace, scheduler, "scheduler.ccs")->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace cham
