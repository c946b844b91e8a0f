// Chooses how to search. Most spaces are small, and are done before a net or a thread would pay. So
// the search begins as terms, on one thread, and starts anew if the space turns out to be large.

#include "runtime/explore/explore.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <chrono>
#include <string>
#include <utility>

#include "runtime/base/status.h"
#include "runtime/explore/flattening.h"
#include "runtime/explore/parallel_bfs.h"
#include "runtime/machine/machine.h"
#include "runtime/machine/member_search.h"

namespace cham {
namespace {

// A state costs its size as a term, so fewer large ones make a small space.
constexpr uint64_t kMoleculesPerSmallState = 400;

// None if the method gave up.
using Attempt = std::optional<absl::StatusOr<Exploration>>;

class SearchDriver {
 public:
  SearchDriver(Program& program, const ExploreOptions& options)
      : program_(program),
        options_(options),
        plans_(program.cham, options.max_listing_work),
        watchdog_(options.limits) {}

  absl::StatusOr<Exploration> Lead() {
    CHAM_ASSIGN_OR_RETURN(const size_t molecules, HeatFirst());
    if (first_ == kNoTerm) return Exploration{.stop = watchdog_.stop()};

    const SearchTuning& tuning = options_.tuning;
    may_try_net_ = tuning.tries_net && CanFlatten(program_.cham, Membranes::kWhole);
    const uint64_t weight = may_try_net_ ? molecules / kMoleculesPerSmallState : 0;
    const uint64_t small =
        std::min(options_.max_states, tuning.small_space / std::max<uint64_t>(weight, 1));
    Exploration begun;
    if (small > 0 || options_.max_states == 0) {
      if (Attempt attempt = SearchAlone(SearchMethod::kTerms, Ties::kFirstFound, small)) {
        CHAM_ASSIGN_OR_RETURN(begun, *std::move(attempt));
        if (begun.stop != Stop::kMaxStates || small == options_.max_states) return begun;
      }
    }

    Attempt found;
    if (may_try_net_ && tuning.tries_whole_membranes) found = SearchNet(Membranes::kWhole);
    if (!found && may_try_net_ && CanFlatten(program_.cham, Membranes::kOpened)) {
      found = SearchNet(Membranes::kOpened);
    }
    if (!found) found = SearchLarge(SearchMethod::kTerms);
    if (!found) found = SearchAlone(SearchMethod::kTerms, Ties::kLeastDigest, options_.max_states);
    if (!found->ok() || (*found)->lts.states >= begun.lts.states) return *std::move(found);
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
  // Sets `first_`, unless a limit is reached, and gives the number of its molecules.
  absl::StatusOr<size_t> HeatFirst() {
    Machine machine(plans_, program_, watchdog_);
    machine.Load(program_.initial.value());
    if (machine.Heat()) watchdog_.Watch([&] { first_ = machine.Snapshot(); });
    CHAM_RETURN_IF_ERROR(machine.error());
    if (watchdog_.stopped()) first_ = kNoTerm;
    if (first_ != kNoTerm && machine.LacksMembers(first_)) {
      return absl::ResourceExhaustedError(std::string(kTooManyMembers));
    }
    return machine.molecules();
  }

  // The options for one attempt, whose time limit is the time that is left.
  ExploreOptions OptionsWith(size_t threads) const {
    ExploreOptions options = options_;
    options.threads = std::clamp<size_t>(threads, 1, kMaxThreads);
    options.tuning.tries_net = may_try_net_;
    options.limits.seconds = watchdog_.SecondsLeft() + confluence_time_.count();
    return options;
  }

  Attempt SearchAlone(SearchMethod method, Ties ties, uint64_t max_states) {
    ExploreOptions options = OptionsWith(1);
    options.max_states = max_states;
    return ParallelBfs(program_, plans_, options, alone_, method, ties).Search(first_);
  }

  Attempt SearchNet(Membranes membranes) {
    const bool spans = HeatingSpansPlaces(program_.cham, membranes);
    if (spans && !IsConfluent()) return std::nullopt;
    Attempt found = SearchLarge(
        membranes == Membranes::kWhole ? SearchMethod::kNet : SearchMethod::kNetOfOpenedMembranes);
    // A marking is found to be no normal form only when it is expanded, and may be far larger.
    if (spans && found && found->ok() && (*found)->stop == Stop::kMaxGrowth) return std::nullopt;
    return found;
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
    // One finder does all the heating for a net, in a fixed order.
    return method != SearchMethod::kTerms || IsConfluent();
  }

  bool IsConfluent() {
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
  bool may_try_net_ = false;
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
