#include "runtime/explore/explore.h"

#include <fmt/core.h>

#include <optional>
#include <utility>

#include "runtime/base/status.h"
#include "runtime/rules/cooling.h"
#include "runtime/syntax/printer.h"
#include "tools/api/operations.h"
#include "tools/api/translation.h"
#include "verifier/verify.h"

namespace cham::api {
namespace {

absl::StatusOr<cham::ExploreOptions> InnerOptions(const ExploreOptions& options) {
  if (options.threads < 1 || options.threads > kMaxThreads)
    return absl::InvalidArgumentError(fmt::format("`threads` must be from 1 to {}", kMaxThreads));
  if (options.max_states < 1) return absl::InvalidArgumentError("`max_states` must be at least 1");
  cham::ExploreOptions inner{.max_states = options.max_states,
                             .keeps_transitions = options.keep_transitions,
                             .threads = options.threads};
  CHAM_ASSIGN_OR_RETURN(inner.limits, InnerLimits(options.limits));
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

absl::StatusOr<Exploration> ExploreProgram(Program program, bool known_effective,
                                           const ExploreOptions& options) {
  CHAM_ASSIGN_OR_RETURN(cham::ExploreOptions inner, InnerOptions(options));
  if (options.all_moves) program.cham = EveryMove(program.cham);

  const Watchdog watchdog(inner.limits);
  std::optional<Report> report;
  const auto has = [&](Property property) {
    if (known_effective || options.all_moves) return true;
    if (!report) {
      Program judged(program.cham);  // The search may be in the middle of using its own terms.
      report = ProveQuickly(judged, watchdog);
    }
    return (*report)[property].verdict == cham::Verdict::kProved;
  };
  inner.is_confluent = [&] { return has(kConfluence); };

  CHAM_ASSIGN_OR_RETURN(cham::Exploration found, cham::Explore(program, inner));
  Exploration space = PublicExploration(program, std::move(found));
  // The standardization theorem.
  space.exhaustive = space.stop == Stop::kDone && has(kConfluence) && has(kViryCoherence);
  return space;
}

}  // namespace cham::api
