#include "runtime/explore/explore.h"

#include <fmt/core.h>

#include <cassert>
#include <utility>

#include "runtime/base/status.h"
#include "runtime/rules/cooling.h"
#include "runtime/syntax/printer.h"
#include "tools/api/operations.h"
#include "tools/api/translation.h"
#include "verifier/assurance.h"

namespace cham::api {
namespace {

Assurance CachedAssurance(const Cham& cham, Watchdog& watchdog, AssuranceCache& known) {
  if (const std::optional<Assurance> earlier = known.load()) return *earlier;
  const Assurance found = ProveAssurance(cham, watchdog);
  watchdog.Poll();
  // An attempt that these limits cut short is worth making again.
  if (found == Assurance::kConfluentAndCoherent || !watchdog.stopped()) known.store(found);
  return found;
}

absl::StatusOr<cham::ExploreOptions> RuntimeOptions(const ExploreOptions& options) {
  if (options.threads < 1 || options.threads > kMaxThreads)
    return absl::InvalidArgumentError(fmt::format("`threads` must be from 1 to {}", kMaxThreads));
  if (options.max_states < 1) return absl::InvalidArgumentError("`max_states` must be at least 1");
  cham::ExploreOptions inner{.max_states = options.max_states,
                             .keeps_transitions = options.keep_transitions,
                             .threads = options.threads};
  CHAM_ASSIGN_OR_RETURN(inner.limits, RuntimeLimits(options.limits));
  if (options.max_growth) {
    inner.max_growth = *options.max_growth;
    inner.growth_records = 0;
  }
  return inner;
}

Exploration PublicExploration(const Program& program, cham::Exploration found) {
  Exploration space{.stop = PublicStop(found.stop),
                    .state_count = found.lts.states,
                    .transition_count = found.transitions,
                    .deadlock_count = found.deadlocks};
  if (auto& deadlock = found.nearest_deadlock) {
    space.nearest_deadlock = {std::move(deadlock->trace),
                              PrintConfiguration(program, deadlock->configuration)};
  }
  if (space.stop != Stop::kDone || found.lts.transitions.empty()) return space;
  space.labels = std::move(found.lts.labels);
  space.transitions.reserve(found.lts.transitions.size());
  for (const auto& [source, label, target] : found.lts.transitions)
    space.transitions.push_back({source, label, target});
  return space;
}

}  // namespace

absl::StatusOr<Exploration> ExploreProgram(Program program, AssuranceCache& known,
                                           const ExploreOptions& options) {
  assert(program.initial);
  CHAM_ASSIGN_OR_RETURN(cham::ExploreOptions inner, RuntimeOptions(options));
  if (options.all_moves) program.cham = EveryMove(program.cham);

  Watchdog watchdog(inner.limits);
  const auto assurance = [&] {
    return options.all_moves ? Assurance::kConfluentAndCoherent
                             : CachedAssurance(program.cham, watchdog, known);
  };
  inner.is_confluent = [&] { return assurance() >= Assurance::kConfluent; };

  CHAM_ASSIGN_OR_RETURN(cham::Exploration found, cham::Explore(program, inner));
  Exploration space = PublicExploration(program, std::move(found));
  space.exhaustive = space.stop == Stop::kDone && assurance() == Assurance::kConfluentAndCoherent;
  return space;
}

}  // namespace cham::api
