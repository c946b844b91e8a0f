// Quotients. An item is a transition.

#include <benchmark/benchmark.h>

#include <chrono>

#include "benchmarks/harness.h"
#include "runtime/explore/explore.h"
#include "runtime/lts/reduce.h"

namespace cham {
namespace {

void TimeReduction(benchmark::State& state, const Lts& lts, Bisimilarity by) {
  Watchdog watchdog;
  while (state.KeepRunning()) state.counters["classes"] = Reduce(lts, by, watchdog).value().states;
  state.SetItemsProcessed(state.iterations() * std::ssize(lts.transitions));
}

// `explore_ms` is the time that the same system took to explore.
void ReduceScheduler(benchmark::State& state, Bisimilarity by) {
  absl::StatusOr<Input> input = LoadFile(ProgramPath("scheduler.ccs"));
  if (!Succeeded(state, input.status())) return;
  const auto start = std::chrono::steady_clock::now();
  const absl::StatusOr<Exploration> found = Explore(input->program, {.keeps_transitions = true});
  if (!Succeeded(state, found.status())) return;
  state.counters["explore_ms"] =
      std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
  TimeReduction(state, found->lts, by);
}

BENCHMARK_CAPTURE(ReduceScheduler, strong, Bisimilarity::kStrong)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(ReduceScheduler, branching, Bisimilarity::kBranching)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(ReduceScheduler, weak, Bisimilarity::kWeak)->Unit(benchmark::kMillisecond);

// A chain takes a round for each of its states, so a round must cost only what it changes.
void ReduceChain(benchmark::State& state, Bisimilarity by) {
  Lts chain{.states = static_cast<size_t>(state.range(0)), .labels = {"a", "tau"}};
  for (StateId i = 0; i + 1 < chain.states; ++i) chain.transitions.push_back({i, i % 2, i + 1});
  TimeReduction(state, chain, by);
}

BENCHMARK_CAPTURE(ReduceChain, strong, Bisimilarity::kStrong)
    ->Arg(50'000)
    ->Arg(500'000)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(ReduceChain, weak, Bisimilarity::kWeak)
    ->Arg(50'000)
    ->Arg(500'000)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace cham
