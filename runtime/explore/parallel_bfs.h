// Level-synchronous parallel breadth-first search, with the states partitioned into shards by a
// hash. This class holds the searchers of one process. In each round they expand states, exchange
// messages with all other searchers, and sum their statistics.
//
// One level is finished before the next is begun. So distances are right, and what a level adds
// does not depend on the number of shards.

#ifndef CHAM_RUNTIME_EXPLORE_PARALLEL_BFS_H_
#define CHAM_RUNTIME_EXPLORE_PARALLEL_BFS_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "runtime/base/thread_pool.h"
#include "runtime/explore/exploration.h"
#include "runtime/explore/options.h"
#include "runtime/explore/searcher.h"
#include "runtime/rules/program.h"

namespace cham {

enum class SearchMethod : uint8_t { kTerms, kNet, kNetOfOpenedMembranes };

class ParallelBfs {
 public:
  // It has a searcher for each of `options.threads`. Each process of the world must construct one
  // with the same number of threads and the same method.
  ParallelBfs(Program& program, const Plans& plans, const ExploreOptions& options,
              Communicator& world, SearchMethod method, Ties ties);

  // Only the first process needs the normal form `first`, and only it gets the transitions. None if
  // the method gave up.
  std::optional<absl::StatusOr<Exploration>> Search(TermId first) &&;

 private:
  void Round(uint64_t states, absl::FunctionRef<void(Searcher&)> write);
  void ForEachSearcher(bool at_once, absl::FunctionRef<void(size_t)> work);

  absl::Status FirstError();
  std::string Ask(StateId state, absl::FunctionRef<std::string(Searcher&, StateId)> answer);
  TermId ConfigurationOf(StateId state);
  Deadlock TraceDeadlock();
  bool TransitionsFit();

  Program& program_;
  const ExploreOptions& options_;
  Communicator& world_;
  const Shard first_shard_;  // Of this process.
  MessageExchange exchange_;
  std::vector<std::unique_ptr<Searcher>> searchers_;
  std::vector<SearchStatistics> statistics_;
  SearchStatistics all_;
  ThreadPool pool_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_PARALLEL_BFS_H_
