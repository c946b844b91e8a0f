// Peak memory against the length of a run. The peak belongs to a whole process, so each run is a
// `cham bench` of its own.

#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <re2/re2.h>

#include <array>
#include <cstdio>
#include <string>

#include "benchmarks/harness.h"

namespace cham {
namespace {

// Empty if the command fails.
std::string OutputOf(const std::string& command) {
  FILE* pipe = popen(command.c_str(), "r");
  if (pipe == nullptr) return "";
  std::string output;
  std::array<char, BUFSIZ> buffer{};
  while (std::fgets(buffer.data(), buffer.size(), pipe) != nullptr) output += buffer.data();
  return pclose(pipe) == 0 ? output : "";
}

void RingPeakMemory(benchmark::State& state) {
  const std::string command =
      fmt::format("'{}' bench '{}' --json --init 'build(10000), token(0, {})'", CHAM_COMMAND,
                  ProgramPath("ring.cham"), state.range(0));
  double peak = 0;
  while (state.KeepRunning()) {
    if (!RE2::PartialMatch(OutputOf(command), R"("peak_memory_bytes":(\d+))", &peak)) {
      return state.SkipWithError("`cham bench` failed");
    }
  }
  state.counters["peak_bytes"] = {peak, benchmark::Counter::kDefaults, benchmark::Counter::kIs1024};
}

BENCHMARK(RingPeakMemory)
    ->ArgName("steps")
    ->Arg(1'000'000)
    ->Arg(10'000'000)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace cham
