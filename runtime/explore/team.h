// The searchers of one process, and the rounds in which they work with those of the others.
//
// One level is finished before the next is begun. So distances are right, and what a level adds
// does not depend on how it was shared.

#ifndef CHAM_RUNTIME_EXPLORE_TEAM_H_
#define CHAM_RUNTIME_EXPLORE_TEAM_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "runtime/base/crew.h"
#include "runtime/explore/explore.h"
#include "runtime/explore/searcher.h"

namespace cham {

enum class SearchMethod : uint8_t { kTerms, kNet };

class Team {
 public:
  // It has a searcher for each of `options.threads`. Each process of the world must have a team
  // of the same kind.
  Team(Program& program, const Plans& plans, const ExploreOptions& options, Communicator& world,
       SearchMethod method, Ties ties);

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
  const Share first_share_;  // Of this process.
  Post post_;
  std::vector<std::unique_ptr<Searcher>> searchers_;
  std::vector<SearchTally> tallies_;
  SearchTally all_;
  Crew crew_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_TEAM_H_
