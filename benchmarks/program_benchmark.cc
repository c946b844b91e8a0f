// The files in benchmarks/programs, from reading the text to the last state.

#include <benchmark/benchmark.h>

#include <fstream>
#include <optional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_replace.h"
#include "benchmarks/harness.h"
#include "runtime/explore/explore.h"
#include "runtime/machine/run.h"

namespace cham {
namespace {

// Numbers in a program's text, and what to put for them.
using Resizing = std::vector<std::pair<std::string, std::string>>;

absl::StatusOr<Input> LoadProgram(const char* file, const Resizing& resizing) {
  std::ostringstream text;
  text << std::ifstream(ProgramPath(file)).rdbuf();
  return LoadText(file, absl::StrReplaceAll(text.str(), resizing));
}

// An item is a rewrite.
void TimeRun(benchmark::State& state, const char* file, const Resizing& resizing,
             std::optional<uint64_t> seed) {
  uint64_t rewrites = 0;
  while (state.KeepRunning()) {
    absl::StatusOr<Input> input = LoadProgram(file, resizing);
    if (!Succeeded(state, input.status())) return;
    const absl::StatusOr<RunOutcome> outcome =
        Run(input->program, {.seed = seed, .wants_configuration = false});
    if (!Succeeded(state, outcome.status())) return;
    if (outcome->stop != Stop::kNone) return state.SkipWithError("a limit ended the run");
    rewrites += outcome->reactions + outcome->structural;
  }
  state.SetItemsProcessed(static_cast<int64_t>(rewrites));
}

// An item is a transition.
void TimeSearch(benchmark::State& state, const char* file, const Resizing& resizing) {
  uint64_t transitions = 0;
  while (state.KeepRunning()) {
    absl::StatusOr<Input> input = LoadProgram(file, resizing);
    if (!Succeeded(state, input.status())) return;
    const absl::StatusOr<Exploration> found = Explore(input->program, {});
    if (!Succeeded(state, found.status())) return;
    if (found->stop != Stop::kNone) return state.SkipWithError("a limit ended the search");
    transitions += found->transitions;
  }
  state.SetItemsProcessed(static_cast<int64_t>(transitions));
}

template <typename... Arguments>
void RegisterCase(const std::string& name, const Arguments&... arguments) {
  benchmark::RegisterBenchmark(name.c_str(), arguments...)->Unit(benchmark::kMillisecond);
}

void RegisterRuns(const std::string& name, const char* file, const Resizing& tenfold) {
  RegisterCase("WholeRun/" + name, TimeRun, file, Resizing(), std::nullopt);
  RegisterCase("SeededRun/" + name, TimeRun, file, Resizing(), 1);
  RegisterCase("TenfoldRun/" + name, TimeRun, file, tenfold, std::nullopt);
}

void RegisterSearches(const std::string& name, const char* file, const Resizing& tenth) {
  RegisterCase("WholeSpace/" + name, TimeSearch, file, Resizing());
  RegisterCase("TenthSpace/" + name, TimeSearch, file, tenth);
}

[[maybe_unused]] const bool kProgramsRegistered = [] {
  RegisterRuns("cells", "cells.cham", {{"1000", "10000"}});
  RegisterRuns("primes", "primes.cham", {{"20000", "200000"}});
  RegisterRuns("reach", "reach.cham", {{"100000", "1000000"}, {"99999", "999999"}});
  RegisterRuns("ring", "ring.cham", {{"10000", "100000"}});
  RegisterRuns("sum", "sum.cham", {{"2000000", "20000000"}});
  RegisterCase("WholeRun/queens", TimeRun, "queens.cham", Resizing(), std::nullopt);
  RegisterCase("WholeSpace/polite", TimeSearch, "polite.cham", Resizing());
  RegisterCase("WholeSpace/walkers", TimeSearch, "walkers.cham", Resizing());
  RegisterCase("WholeSpace/pipeline", TimeSearch, "pipeline.cham", Resizing());
  RegisterCase("WholeSpace/switches", TimeSearch, "switches.sccs", Resizing());
  RegisterSearches("philosophers", "philosophers.cham", {{"15", "12"}});
  // Closes the ring after eleven cyclers.
  RegisterSearches("scheduler", "scheduler.ccs",
                   {{"'c11", "'c0"}, {" | Wait11 | Wait12 | Wait13", ""}});
  return true;
}();

}  // namespace
}  // namespace cham
