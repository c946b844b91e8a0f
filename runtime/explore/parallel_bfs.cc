#include "runtime/explore/parallel_bfs.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "runtime/base/located_error.h"
#include "runtime/explore/net_searcher.h"
#include "runtime/explore/shard_merge.h"
#include "runtime/explore/term_searcher.h"
#include "runtime/term/serialization.h"

namespace cham {

ParallelBfs::ParallelBfs(Program& program, const Plans& plans, const ExploreOptions& options,
                         Communicator& world, SearchMethod method, Ties ties)
    : program_(program),
      options_(options),
      world_(world),
      first_shard_{world.rank() * options.threads, world.size() * options.threads},
      exchange_(world, options.threads),
      searchers_(options.threads),
      statistics_(options.threads),
      pool_(options.threads) {
  assert(options.threads > 0);
  const auto make = [&](size_t i) {
    const Shard shard = {first_shard_.index + i, first_shard_.count};
    const SearcherConfig config = {program, plans, options, shard, ties, exchange_.outbox(i)};
    const Membranes membranes =
        method == SearchMethod::kNet ? Membranes::kWhole : Membranes::kOpened;
    searchers_[i] = method == SearchMethod::kTerms ? MakeTermSearcher(config)
                                                   : MakeNetSearcher(config, membranes);
  };
  // The first may change the program that the others copy. Each thread allocates for itself, which
  // keeps their cache lines apart.
  pool_.Run([&](size_t i) {
    if (i > 0) make(i);
  });
  make(0);
}

std::optional<absl::StatusOr<Exploration>> ParallelBfs::Search(TermId first) && {
  Round(1, [&](Searcher& searcher) {
    if (world_.rank() == 0 && &searcher == searchers_[0].get()) searcher.Start(first);
  });
  uint64_t finished = 0;
  while (all_.going() && all_.expanded < all_.states) {
    for (const auto& searcher : searchers_) searcher->BeginLevel(all_);
    all_.waiting = all_.states - all_.expanded;
    while (all_.going() && all_.waiting > 0) {
      Round(all_.waiting, [](Searcher& searcher) { searcher.Expand(); });
    }
    if (all_.going() && all_.deferred > 0) {
      Round(all_.deferred, [&](Searcher& searcher) { searcher.ExpandDeferred(all_); });
    }
    if (all_.going()) finished = all_.expanded;
  }
  if (all_.given_up > 0) return std::nullopt;
  if (all_.failed > 0) return FirstError();

  Exploration found = {.stop = all_.stop,
                       .lts = {.states = std::min(all_.states, options_.max_states)},
                       .transitions = all_.transitions,
                       .deadlocks = all_.deadlocks,
                       .finished_states = finished,
                       .states_by_net = all_.states_by_net,
                       .shards = first_shard_.count,
                       .bytes_sent = all_.bytes_sent};
  if (all_.deadlocks > 0) found.nearest_deadlock = TraceDeadlock();
  for (StateId state = 0; state < std::min(all_.states, options_.keeps_configurations); ++state) {
    found.configurations.push_back(ConfigurationOf(state));
  }
  if (!options_.keeps_transitions) return found;
  if (found.shards > 1 && found.stop == Stop::kNone && !TransitionsFit()) {
    found.stop = Stop::kMaxMemory;
  }
  if (found.shards > 1 && found.stop != Stop::kNone) return found;
  std::vector<ShardResult> results;
  for (std::unique_ptr<Searcher>& searcher : searchers_) {
    results.push_back(TakeShardResult(searcher->frontier()));
    searcher.reset();
  }
  found.lts = Gather(std::move(results), world_);
  return found;
}

// `states` is how many the round may work on.
void ParallelBfs::Round(uint64_t states, absl::FunctionRef<void(Searcher&)> write) {
  const bool at_once = states >= options_.tuning.least_parallel;
  ForEachSearcher(at_once, [&](size_t i) {
    searchers_[i]->frontier().BeginRound(all_);
    searchers_[i]->watchdog().Watch([&] { write(*searchers_[i]); });
    exchange_.outbox(i).Seal(first_shard_.index + i);
  });
  exchange_.Deliver();
  ForEachSearcher(at_once, [&](size_t i) {
    searchers_[i]->watchdog().Watch([&] {
      for (const std::string_view message : exchange_.inbox(i))
        searchers_[i]->Read(ByteReader(message));
    });
    statistics_[i] = searchers_[i]->EndRound();
  });
  exchange_.Clear();

  all_ = {.bytes_sent = exchange_.bytes_sent()};
  for (const SearchStatistics& statistics : statistics_) all_ += statistics;
  if (world_.size() > 1) {
    for (const std::string& message : world_.Poll(std::exchange(all_, {}).Write())) {
      all_ += SearchStatistics::Read(ByteReader(message));
    }
  }
  if (options_.on_progress) options_.on_progress(all_.states, all_.transitions);
}

void ParallelBfs::ForEachSearcher(bool at_once, absl::FunctionRef<void(size_t)> work) {
  if (at_once && searchers_.size() > 1) return pool_.Run(work);
  for (size_t i = 0; i < searchers_.size(); ++i) work(i);
}

absl::Status ParallelBfs::FirstError() {
  absl::Status error;
  for (const auto& searcher : searchers_) error.Update(searcher->error());
  ByteWriter message;
  if (!error.ok()) {
    message.Number(static_cast<uint64_t>(error.code()));
    message.Text(std::string(error.message()));
    if (const std::optional<Position> position = PositionOf(error)) message.Number(*position);
  }
  const std::vector<std::string> errors = world_.Poll(message.str());
  ByteReader first(*std::ranges::find_if_not(errors, &std::string::empty));
  const auto code = static_cast<absl::StatusCode>(first.Number());
  const std::string text(first.Text());
  return first.done() ? absl::Status(code, text) : ErrorAt(first.Id(), text);
}

// Every process gets the answer of the state's owner.
std::string ParallelBfs::Ask(StateId state,
                             absl::FunctionRef<std::string(Searcher&, StateId)> answer) {
  const size_t owner = first_shard_.OwnerOf(state);
  const size_t rank = owner / searchers_.size();
  std::string message;
  if (rank == world_.rank()) {
    message = answer(*searchers_[owner - first_shard_.index], first_shard_.Local(state));
  }
  return std::move(world_.Poll(message)[rank]);
}

TermId ParallelBfs::ConfigurationOf(StateId state) {
  const std::string message =
      Ask(state, [](Searcher& owner, StateId local) { return owner.WriteConfiguration(local); });
  ByteReader bytes(message);
  return TermReader(program_.terms).Read(bytes);
}

Deadlock ParallelBfs::TraceDeadlock() {
  auto state = static_cast<StateId>(all_.deadlock.state);
  Deadlock deadlock = {.configuration = ConfigurationOf(state)};
  for (;;) {
    const std::string message = Ask(state, [](Searcher& owner, StateId local) {
      const auto [from, label] = owner.frontier().parent(local);
      ByteWriter bytes;
      bytes.Number(from);
      if (from != kNoState) bytes.Text(owner.frontier().labels().texts()[label]);
      return bytes.str();
    });
    ByteReader parent(message);
    state = parent.Id();
    if (state == kNoState) break;
    deadlock.trace.emplace_back(parent.Text());
  }
  std::ranges::reverse(deadlock.trace);
  return deadlock;
}

// Whether all transitions fit into the memory limit of rank 0, which must gather them.
bool ParallelBfs::TransitionsFit() {
  const bool fit = all_.transitions * sizeof(Transition) <= options_.limits.max_memory_bytes;
  return !world_.Poll(fit ? "yes" : "")[0].empty();
}

}  // namespace cham
