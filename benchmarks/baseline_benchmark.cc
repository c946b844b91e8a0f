// Three of the programs, as C++ written for that one problem.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"

namespace cham {
namespace {

// As in ring.cham, a station is found by its number, which could be any. An item is a rewrite.
void RingBaseline(benchmark::State& state) {
  constexpr int64_t kStations = 10'000;
  constexpr int64_t kPasses = 1'000'000;
  struct Station {
    int64_t next = 0;
    int64_t seen = 0;
  };
  while (state.KeepRunning()) {
    absl::flat_hash_map<int64_t, Station> stations;
    for (int64_t n = kStations; n > 0; --n) stations[n - 1] = {.next = n % kStations};
    int64_t at = 0;
    for (int64_t left = kPasses; left > 0; --left) {
      Station& station = stations.find(at)->second;
      ++station.seen;
      at = station.next;
    }
    benchmark::DoNotOptimize(stations[at].seen);
  }
  state.SetItemsProcessed(state.iterations() * (kStations + kPasses));
}

BENCHMARK(RingBaseline)->Unit(benchmark::kMillisecond);

// As in primes.cham, any numbers could be given, so each strikes out its multiples by division.
void PrimesBaseline(benchmark::State& state) {
  constexpr int64_t kLargest = 20'000;
  size_t primes = 0;
  while (state.KeepRunning()) {
    std::vector<int64_t> numbers;
    for (int64_t n = 2; n <= kLargest; ++n) numbers.push_back(n);
    for (size_t i = 0; i < numbers.size(); ++i) {
      const auto is_multiple = [divisor = numbers[i]](int64_t n) { return n % divisor == 0; };
      const auto later = numbers.begin() + static_cast<ptrdiff_t>(i) + 1;
      numbers.erase(std::remove_if(later, numbers.end(), is_multiple), numbers.end());
    }
    primes = numbers.size();
  }
  state.counters["primes"] = static_cast<double>(primes);
}

BENCHMARK(PrimesBaseline)->Unit(benchmark::kMillisecond);

// A state has two bits for each philosopher, from which the forks follow. An item is a state.
void PhilosophersBaseline(benchmark::State& state) {
  constexpr uint32_t kSeats = 15;
  enum Doing : uint32_t { kThinking, kHolding, kEating };
  size_t states = 0;
  while (state.KeepRunning()) {
    std::vector<uint32_t> queue = {0};
    absl::flat_hash_set<uint32_t> seen = {0};
    for (size_t next = 0; next < queue.size(); ++next) {
      const uint32_t table = queue[next];
      const auto doing = [&](uint32_t seat) { return table >> 2 * (seat % kSeats) & 3; };
      for (uint32_t seat = 0; seat < kSeats; ++seat) {
        if (doing(seat) == kThinking && doing(seat + kSeats - 1) == kEating) continue;
        if (doing(seat) == kHolding && doing(seat + 1) != kThinking) continue;
        const uint32_t after = table ^ (doing(seat) ^ (doing(seat) + 1) % 3) << 2 * seat;
        if (seen.insert(after).second) queue.push_back(after);
      }
    }
    states = queue.size();
  }
  state.counters["states"] = static_cast<double>(states);
  state.SetItemsProcessed(state.iterations() * static_cast<int64_t>(states));
}

BENCHMARK(PhilosophersBaseline)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace cham
