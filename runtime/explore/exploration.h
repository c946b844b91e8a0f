// What a search of the state space finds.

#ifndef CHAM_RUNTIME_EXPLORE_EXPLORATION_H_
#define CHAM_RUNTIME_EXPLORE_EXPLORATION_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "runtime/base/watchdog.h"
#include "runtime/lts/lts.h"
#include "runtime/term/term_table.h"

namespace cham {

struct Deadlock {
  std::vector<std::string> trace;  // A shortest one, and the same for any number of shards.
  TermId configuration = kNoTerm;  // None in a system that was read from a file.
};

struct Exploration {
  Stop stop = Stop::kNone;  // None if the search is complete.
  // With transitions only if they were to be kept. A search that was sharded and is incomplete has
  // none.
  Lts lts;
  uint64_t transitions = 0;
  uint64_t deadlocks = 0;
  std::optional<Deadlock> nearest_deadlock;
  std::vector<TermId> configurations;  // By state.
  // So many states have all their transitions. With one shard, they are the first ones.
  uint64_t finished_states = 0;

  uint64_t states_by_net = 0;  // Those whose successors the net gave.
  size_t shards = 1;           // One for each thread of each process that took part.
  uint64_t bytes_sent = 0;     // From one process to another, during the search.
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_EXPLORATION_H_
