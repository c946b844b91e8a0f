// What the benchmarks share.

#ifndef CHAM_BENCHMARKS_HARNESS_H_
#define CHAM_BENCHMARKS_HARNESS_H_

#include <benchmark/benchmark.h>

#include <cstdint>
#include <optional>
#include <string>

#include "runtime/syntax/loader.h"

namespace cham {

// The path of a file in benchmarks/programs.
std::string ProgramPath(const std::string& file);

// Times one reaction, with the heating after it, in a machine that has already made `warm_up` of
// them. Loading and the first heating are left out. The program must never become inert.
void TimeReactions(benchmark::State& state, absl::StatusOr<Input> input, int64_t warm_up = 0,
                   std::optional<uint64_t> seed = std::nullopt);

// Marks the benchmark as failed unless `status` is OK.
bool Succeeded(benchmark::State& state, const absl::Status& status);

}  // namespace cham

#endif  // CHAM_BENCHMARKS_HARNESS_H_
