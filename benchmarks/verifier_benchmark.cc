// Whole verifications: the shipped chams, and a generated one of 200 rules.

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <string>

#include "benchmarks/harness.h"
#include "verifier/verify.h"

namespace cham {
namespace {

void VerifyText(benchmark::State& state, const std::string& text) {
  while (state.KeepRunning()) {
    absl::StatusOr<Input> input = LoadText("verified.cham", text);
    if (!Succeeded(state, input.status())) return;
    const Verification result = Verify(input->program, {});
    if (result.report[kEffective].verdict != Verdict::kProved)
      return state.SkipWithError("not proved");
    state.counters["peaks"] = static_cast<double>(result.peaks.size());
  }
}

void Verifying(benchmark::State& state, const char* name) {
  VerifyText(state, fmt::format("import {}", name));
}

// A pipeline of 40 stages with five rules each: counting down, folding with arithmetic, dropping
// duplicates, and a reaction. All the stages dissolve one kind of membrane between them.
std::string GeneratedCham() {
  constexpr int kStages = 40;
  std::string text = "mol box(Int, Solution)\n";
  for (int i = 0; i < kStages; ++i) {
    text += fmt::format(R"(
      mol todo{0}(Int), total{0}(Int), flag{0}, key{0}
      heat  count{0}: todo{0}(N) -> total{0}(N), todo{0}(N - 1)  if N > 0
      heat  add{0}:   total{0}(I), total{0}(J) -> total{0}(I + J)
      clean once{0}:  flag{0}, flag{0} -> flag{0}
      heat  open{0}:  box(K, {{...R}}) -> flag{0}, ...R  if K % {2} == {0}
      react pass{0}:  key{0}, flag{0} -> flag{0}, key{1}, todo{1}(3))",
                        i, (i + 1) % kStages, kStages);
  }
  return text;
}

void VerifyingGenerated(benchmark::State& state) { VerifyText(state, GeneratedCham()); }

BENCHMARK_CAPTURE(Verifying, ccs_minus, "ccs-minus")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(Verifying, tccs, "tccs")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(Verifying, ccs, "ccs")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(Verifying, sccs, "sccs")->Unit(benchmark::kMillisecond);
BENCHMARK(VerifyingGenerated)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace cham
