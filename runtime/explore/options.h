// What a search of the state space is asked to do.

#ifndef CHAM_RUNTIME_EXPLORE_OPTIONS_H_
#define CHAM_RUNTIME_EXPLORE_OPTIONS_H_

#include <cstddef>
#include <cstdint>
#include <functional>

#include "runtime/base/watchdog.h"
#include "runtime/plan/plans.h"

namespace cham {

class Communicator;

inline constexpr size_t kMaxThreads = 256;

// These change how a space is searched, and not what is found.
struct SearchTuning {
  // A space of up to so many states is searched as terms, on one thread.
  uint64_t small_space = 300;
  // Whether a larger one is searched as a Petri net, if its rules allow that.
  bool tries_net = true;
  // Whether that is first tried with each membrane as one place.
  bool tries_whole_membranes = true;
  // About how many transitions each thread follows between two exchanges of states.
  int64_t round_transitions = 12'000;
  // With fewer states waiting, one thread does the work of all.
  uint64_t least_parallel = 32;
  // A thread collects garbage once its term table has grown by at least this many arguments.
  size_t least_garbage = size_t{1} << 20;
};

struct ExploreOptions {
  Limits limits;
  uint64_t max_states = 10'000'000;
  // How many more molecules than the first state any other may have. A space whose states grow
  // without end takes quadratic time, and would hardly reach the other limits.
  uint64_t max_growth = 2'000;
  // That limit waits until this many levels have each had the largest state so far, since one large
  // step is no sign of endless growth.
  uint64_t growth_records = 20;
  // For the members of a product in one state. Beyond it, the search fails.
  int64_t max_listing_work = kMostListingWork;
  bool keeps_transitions = false;
  // The configurations of this many states, from state 0 on, are kept. That forces one thread.
  size_t keeps_configurations = 0;

  size_t threads = 1;  // In each process.
  // Its other processes must be in AssistExplorations.
  Communicator* world = nullptr;
  // Whether each configuration is known to heat to just one normal form. Otherwise the one that
  // heating finds may depend on the thread and on the method, and the faster ones are not used.
  // It is asked at most once, and only where it matters.
  std::function<bool()> is_confluent;
  // Called between rounds, on the caller's thread, with the states and transitions so far.
  std::function<void(uint64_t, uint64_t)> on_progress;
  SearchTuning tuning;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_OPTIONS_H_
