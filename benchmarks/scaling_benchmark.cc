// The time of one reaction, against the number of parallel processes. Every process is a choice,
// so each reaction of TCCS resolves part of the exclusion tree, and heating builds it again.

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <string>

#include "benchmarks/harness.h"

namespace cham {
namespace {

constexpr char kPairDefinitions[] = "Ping = 'a.Ping [] 'b.Ping;  Pong = a.Pong [] b.Pong;\n";

// `form` for 0 to count - 1. In it {0} is the number, and {1} the next one round the circle.
std::string Repeated(int64_t count, const char* form, const char* separator) {
  std::string text;
  for (int64_t i = 0; i < count; ++i) {
    if (i > 0) text += separator;
    text += fmt::format(fmt::runtime(form), i, (i + 1) % count);
  }
  return text;
}

std::string PairsOnOwnChannels(int64_t pairs) {
  return Repeated(pairs, "Ping{{a{0}/a, b{0}/b}} | Pong{{a{0}/a, b{0}/b}}", " | ");
}

// Visible actions are reactions here too.
std::string OpenPairs(int64_t processes) {
  return fmt::format("{}Main = {};", kPairDefinitions, PairsOnOwnChannels(processes / 2));
}

std::string PairsInOneScope(int64_t processes) {
  return fmt::format(R"({}Main = ({}) \ {{{}}};)", kPairDefinitions,
                     PairsOnOwnChannels(processes / 2),
                     Repeated(processes / 2, "a{0}, b{0}", ", "));
}

std::string PairsInOwnScopes(int64_t processes) {
  return fmt::format(R"({}Pair = (Ping | Pong) \ {{a, b}};  Main = {};)", kPairDefinitions,
                     Repeated(processes / 2, "Pair", " | "));
}

// The default order keeps to one pair for as long as that can react. A single token that goes
// round a circle makes every process take part, whatever the order.
std::string Relay(int64_t processes) {
  return fmt::format(R"(Station = a.('c.Station [] 'd.Station) [] b.('c.Station [] 'd.Station);
                        Main = ('a0.0 | {}) \ {{{}}};)",
                     Repeated(processes, "Station{{a{0}/a, b{0}/b, a{1}/c, b{1}/d}}", " | "),
                     Repeated(processes, "a{0}, b{0}", ", "));
}

void TccsReaction(benchmark::State& state, std::string (*system)(int64_t)) {
  const int64_t processes = state.range(0);
  const bool seeded = state.range(1) != 0;
  TimeReactions(state, LoadText("system.tccs", system(processes)), /*warm_up=*/2 * processes,
                seeded ? std::optional<uint64_t>(1) : std::nullopt);
}

// Cells that may each idle or switch, so that the system has 2^n moves.
void SccsReaction(benchmark::State& state) {
  const int64_t cells = state.range(0);
  const std::string text =
      Repeated(cells, "Off{0} = 1.Off{0} + up{0}.On{0};  On{0} = 1.On{0} + down{0}.Off{0};", "\n") +
      "Main = " + Repeated(cells, "Off{0}", " | ") + ";";
  TimeReactions(state, LoadText("system.sccs", text));
}

BENCHMARK(SccsReaction)->Arg(10)->Arg(100)->Arg(1'000)->Unit(benchmark::kMicrosecond);

// A fixed count, since each trial to find one would load the system again.
void TccsSizes(benchmark::internal::Benchmark* cases) {
  cases->ArgNames({"processes", "seeded"})
      ->ArgsProduct({{1'000, 10'000, 100'000}, {0, 1}})
      ->Iterations(300'000);
}

BENCHMARK_CAPTURE(TccsReaction, open_pairs, OpenPairs)->Apply(TccsSizes);
BENCHMARK_CAPTURE(TccsReaction, pairs_in_one_scope, PairsInOneScope)->Apply(TccsSizes);
BENCHMARK_CAPTURE(TccsReaction, pairs_in_own_scopes, PairsInOwnScopes)->Apply(TccsSizes);
BENCHMARK_CAPTURE(TccsReaction, relay, Relay)->Apply(TccsSizes);

}  // namespace
}  // namespace cham
