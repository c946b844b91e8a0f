// Explicit-state exploration: builds the transition system whose states are structural normal forms
// and whose transitions are reactions. The search is breadth first. Explore picks the method, and
// parallel_bfs.h runs it.

#ifndef CHAM_RUNTIME_EXPLORE_EXPLORE_H_
#define CHAM_RUNTIME_EXPLORE_EXPLORE_H_

#include "absl/status/statusor.h"
#include "runtime/explore/exploration.h"
#include "runtime/explore/options.h"
#include "runtime/rules/program.h"

namespace cham {

// Fails on an error in a rule. Requires `program.initial`.
absl::StatusOr<Exploration> Explore(Program& program, const ExploreOptions& options);

// Does this process's part of each Explore that the first process of `options.world` calls with
// the same program, until that one dismisses it.
void AssistExplorations(Program& program, const ExploreOptions& options);
void DismissAssistants(Communicator& world);

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_EXPLORE_H_
