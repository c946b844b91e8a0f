// The bookkeeping of a breadth-first search in one shard, however its states are stored: the queue,
// the transitions into the shard, each state's parent for traces, and the limits on states.

#ifndef CHAM_RUNTIME_EXPLORE_FRONTIER_H_
#define CHAM_RUNTIME_EXPLORE_FRONTIER_H_

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "runtime/base/flat_array.h"
#include "runtime/explore/label_table.h"
#include "runtime/explore/options.h"
#include "runtime/explore/shard.h"
#include "runtime/explore/statistics.h"
#include "runtime/lts/graph.h"

namespace cham {

// The source of a transition. The initial state is added with the default, which has no state.
struct Origin {
  StateId state = kNoState;  // Global.
  // A hash of the labels on the path to it.
  uint64_t digest = 0;
};

// Which of several shortest paths to a state is kept. Only kLeastDigest gives the same path in
// every order of work.
enum class Ties : uint8_t { kFirstFound, kLeastDigest };

class Frontier {
 public:
  struct Parent {
    StateId from = kNoState;  // Global.
    LabelId label = 0;
  };

  Frontier(Shard shard, Ties ties, const ExploreOptions& options, Watchdog& watchdog)
      : shard_(shard), ties_(ties), options_(options), watchdog_(watchdog) {}

  LabelTable& labels() { return labels_; }
  StateId states() const { return states_; }
  // Whether the level at hand has added it.
  bool is_new(StateId state) const { return state >= level_end_; }
  bool has_first_state() const { return !parents_.empty() && parents_[0].from == kNoState; }
  // Requires a state no further away than the nearest deadlock.
  Parent parent(StateId state) const { return parents_[state]; }

  // Both take the sums over all shards. A level is the states that the last one added.
  void BeginLevel(const SearchStatistics& all);
  void BeginRound(const SearchStatistics& all);

  bool has_waiting() const { return next_ < level_end_; }
  StateId next_waiting() const { return next_; }
  Origin TakeWaiting();

  // A state of up to so many molecules may be added as one of any size below that.
  uint64_t ordinary_size() const { return std::min(largest_before_, most_molecules_); }
  // Adds a state, unless that would pass a limit. Then it halts the watchdog.
  bool AddState(size_t molecules);
  // The transitions from one origin must be added consecutively. `target` is local.
  void AddTransition(const Origin& origin, LabelId label, StateId target);
  // The state may be of any shard.
  void AddDeadlock(const Origin& origin, uint64_t shape);

  SearchStatistics EndRound();
  // With global numbers.
  std::vector<Transition> TakeTransitions() { return std::move(transitions_); }

 private:
  void CountFound();

  const Shard shard_;
  const Ties ties_;
  const ExploreOptions& options_;
  Watchdog& watchdog_;
  LabelTable labels_;
  SearchStatistics statistics_;

  StateId states_ = 0;
  StateId level_start_ = 0;
  StateId next_ = 0;
  StateId level_end_ = 0;
  uint64_t states_elsewhere_ = 0;

  uint64_t most_molecules_ = UINT64_MAX;
  uint64_t largest_before_ = 0;
  uint64_t growth_records_ = 0;  // The levels that had a larger state than any before.

  // Parents are recorded only until the first level with a deadlock.
  bool tracing_ = true;
  FlatArray<Parent> parents_;
  std::vector<uint64_t> digests_;  // Of this level.
  std::vector<uint64_t> next_digests_;

  StateId source_ = kNoState;
  FlatArray<uint64_t> found_;  // From that source: the label in the high half, then the target.
  // The last source seen, by the low bits of a target. It shows that most sources have no target
  // twice, so their transitions need no sort to remove duplicates.
  std::array<StateId, 1024> last_sources_ = {};
  bool may_repeat_ = false;
  std::vector<Transition> transitions_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_FRONTIER_H_
