// One reaction among a given number of idle molecules, for each way of finding a partner. An index
// serves each of them, so the time should follow the cache and not the number.

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "benchmarks/harness.h"

namespace cham {
namespace {

// `rules` keep a token going round the places 0 to n - 1, each of which has one `place`.
void Matching(benchmark::State& state, const char* place, const char* rules) {
  static constexpr char kCham[] = R"(
      mol build(Int), token(Int, Int), post(Int), wall(Int), cell(Int, Solution), pebble
      heat build: build(I) -> {0}, build(I - 1) if I >= 0
      {1}
      init build({2} - 1), token(0, {2}))";
  TimeReactions(state, LoadText("match.cham", fmt::format(kCham, place, rules, state.range(0))));
}

void MatchSizes(benchmark::internal::Benchmark* cases) { cases->Arg(100)->Arg(100'000); }

BENCHMARK_CAPTURE(Matching, shared_variable, "post(I)",
                  "react go: token(I, N), post(I) -> token((I + 1) % N, N), post(I)")
    ->Apply(MatchSizes);
BENCHMARK_CAPTURE(Matching, equation_in_guard, "post(I)",
                  "react go: token(I, N), post(J) -> token(J, N), post(J) if J == (I + 1) % N")
    ->Apply(MatchSizes);
BENCHMARK_CAPTURE(Matching, inhibitor, "wall(-1 - I)",
                  "react go: token(I, N) -> token((I + 1) % N, N) unless wall(I)")
    ->Apply(MatchSizes);
BENCHMARK_CAPTURE(Matching, comprehension, "post(I), post(I)",
                  "react go: token(I, N), ...post(I) -> token((I + 1) % N, N), ...post(I)")
    ->Apply(MatchSizes);
BENCHMARK_CAPTURE(Matching, membrane_with_rest, "cell(I, {pebble, post(I)})",
                  "react go: token(I, N), cell(I, {pebble, ...R})"
                  "       -> token((I + 1) % N, N), cell(I, {pebble, ...R})")
    ->Apply(MatchSizes);

}  // namespace
}  // namespace cham
