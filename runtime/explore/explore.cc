// Chooses how to search. Most spaces are small, and are done before a net or a thread would pay. So
// the search begins as terms, on one thread, and starts anew if the space turns out to be large.

#include "runtime/explore/explore.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <chrono>
#include <utility>

#include "runtime/base/status.h"
#include "runtime/explore/parallel_bfs.h"
#include "runtime/machine/machine.h"
#include "runtime/plan/locality.h"

namespace cham {
namespace {

// None if the method gave up.
using Attempt = std::optional<absl::StatusOr<Exploration>>;

class SearchDriver {
 public:
  SearchDriver(Program& program, const ExploreOptions& options)
      : program_(program),
        options_(options),
        plans_(program.cham, kMostListingWork),
        watchdog_(options.limits) {}

  absl::StatusOr<Exploration> Lead() {
    Machine machine(plans_, program_, watchdog_);
    machine.Load(program_.initial.value());
    const bool heated = machine.Heat();
    CHAM_RETURN_IF_ERROR(machine.error());
    if (!heated) return Exploration{.stop = watchdog_.stop()};
    first_ = machine.Snapshot();

    const uint64_t small = std::min(options_.max_states, options_.tuning.small_space);
    CHAM_ASSIGN_OR_RETURN(Exploration begun,
                          *SearchAlone(SearchMethod::kTerms, Ties::kFirstFound, small));
    if (begun.stop != Stop::kMaxStates || small == options_.max_states) return begun;

    Attempt found;
    if (options_.tuning.tries_net && RulesAreLocal(program_.cham)) {
      found = SearchLarge(SearchMethod::kNet);
    }
    if (!found) found = SearchLarge(SearchMethod::kTerms);
    if (!found) found = SearchAlone(SearchMethod::kTerms, Ties::kLeastDigest, options_.max_states);
    if (!found->ok() || (*found)->lts.states >= small) return *std::move(found);
    // A limit stopped the restarted search before it had as many states as the first attempt.
    begun.stop = (*found)->stop;
    return begun;
  }

  // Runs each search that rank 0 commands. An empty command ends the loop.
  void Assist() {
    Communicator& world = *options_.world;
    for (std::string command; !(command = world.Poll("")[0]).empty();) {
      ByteReader bytes(command);
      const auto method = static_cast<SearchMethod>(bytes.Number());
      ExploreOptions options = OptionsWith(bytes.Number());
      options.limits.seconds = std::bit_cast<double>(bytes.Number());
      options.keeps_transitions = bytes.Number() != 0;
      options.keeps_configurations = 0;
      ParallelBfs(program_, plans_, options, world, method, Ties::kLeastDigest).Search(kNoTerm);
    }
  }

 private:
  // The options for one attempt, whose time limit is the time that is left.
  ExploreOptions OptionsWith(size_t threads) const {
    ExploreOptions options = options_;
    options.threads = std::clamp<size_t>(threads, 1, kMaxThreads);
    options.limits.seconds = watchdog_.SecondsLeft() + confluence_time_.count();
    return options;
  }

  Attempt SearchAlone(SearchMethod method, Ties ties, uint64_t max_states) {
    ExploreOptions options = OptionsWith(1);
    options.max_states = max_states;
    return ParallelBfs(program_, plans_, options, alone_, method, ties).Search(first_);
  }

  Attempt SearchLarge(SearchMethod method) {
    if (!MayShard(method)) return SearchAlone(method, Ties::kLeastDigest, options_.max_states);
    Communicator& world = options_.world != nullptr ? *options_.world : alone_;
    const ExploreOptions options = OptionsWith(options_.threads);
    ByteWriter command;
    command.Number(static_cast<uint64_t>(method));
    command.Number(options.threads);
    command.Number(std::bit_cast<uint64_t>(options.limits.seconds));
    command.Number(options.keeps_transitions ? 1 : 0);
    world.Poll(command.str());
    return ParallelBfs(program_, plans_, options, world, method, Ties::kLeastDigest).Search(first_);
  }

  bool MayShard(SearchMethod method) {
    const bool could = options_.threads > 1 || options_.world != nullptr;
    if (!could || options_.keeps_configurations > 0) return false;
    // One finder does all the heating, in a fixed order. But with private names a state has
    // several markings, and the finder sees the one that happened to arrive first.
    if (method == SearchMethod::kNet && !program_.cham.signature->has_open_binders()) return true;
    if (!is_confluent_) {
      const auto began = std::chrono::steady_clock::now();
      is_confluent_ = std::ranges::none_of(program_.cham.rules, &Rule::structural) ||
                      (options_.is_confluent && options_.is_confluent());
      confluence_time_ = std::chrono::steady_clock::now() - began;
    }
    return *is_confluent_;
  }

  Program& program_;
  const ExploreOptions& options_;
  const Plans plans_;
  Watchdog watchdog_;
  LoneProcess alone_;
  TermId first_ = kNoTerm;
  std::optional<bool> is_confluent_;
  // Not counted against the time limit, since a search on one thread would not have spent it.
  std::chrono::duration<double> confluence_time_{};
};

}  // namespace

absl::StatusOr<Exploration> Explore(Program& program, const ExploreOptions& options) {
  assert(program.initial.has_value());
  return SearchDriver(program, options).Lead();
}

void AssistExplorations(Program& program, const ExploreOptions& options) {
  SearchDriver(program, options).Assist();
}

void DismissAssistants(Communicator& world) { world.Poll(""); }

}  // namespace cham
