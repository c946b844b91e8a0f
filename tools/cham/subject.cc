#include "tools/cham/subject.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "runtime/base/status.h"
#include "runtime/lts/graph.h"
#include "runtime/rules/cooling.h"
#include "tools/cham/reporting.h"
#include "verifier/verify.h"

namespace cham {
namespace {

Exploration AsExplored(Lts lts, Stop stop) {
  if (stop != Stop::kNone) return {.stop = stop};
  Exploration found{.transitions = lts.transitions.size(), .deadlocks = CountDeadlocks(lts)};
  if (found.deadlocks > 0) found.nearest_deadlock = {ShortestTraceToDeadlock(lts).value()};
  found.lts = std::move(lts);
  return found;
}

// They hide nothing in a cham that is confluent and coherent: the standardization theorem.
void NoteIfNormalFormsMayHide(Input& input, const Watchdog& watchdog) {
  const Report report = ProveQuickly(input.program, watchdog);
  if (report[kConfluence].verdict == Verdict::kProved &&
      report[kViryCoherence].verdict == Verdict::kProved)
    return;
  spdlog::info(
      "note: normal forms may be hiding behaviour, since the structural rules have not been shown "
      "confluent and coherent; "
      "`cham verify` says more, and `explore --moves all` follows every step");
}

}  // namespace

absl::StatusOr<std::vector<Subject>> LoadSubjects(const std::vector<std::string>& paths,
                                                  const LoadOptions& options, Watchdog& watchdog) {
  if (std::ranges::count(paths, "-") > 1) {
    return absl::InvalidArgumentError("cham: standard input can be only one of the files");
  }
  std::vector<Subject> subjects;
  bool has_program = false;
  for (const std::string& path : paths) {
    CHAM_ASSIGN_OR_RETURN(Subject subject, LoadSubject(path, options, watchdog));
    if (const Input* input = std::get_if<Input>(&subject)) {
      has_program = true;
      CHAM_RETURN_IF_ERROR(RequireInit(*input, path));
      LogInput(*input);
    }
    subjects.push_back(std::move(subject));
  }
  if (!has_program && (options.cham || options.process || options.init || options.rivals)) {
    return absl::InvalidArgumentError(
        paths[0] + ": a transition system has no processes to choose from, and runs on no cham");
  }
  return subjects;
}

absl::StatusOr<Exploration> SystemOf(Subject& subject, const ExploreFlags& flags,
                                     bool keeps_transitions, Watchdog& watchdog) {
  if (Lts* lts = std::get_if<Lts>(&subject)) return AsExplored(std::move(*lts), watchdog.stop());
  if (watchdog.stopped()) return Exploration{.stop = watchdog.stop()};
  Input& input = std::get<Input>(subject);
  ExploreOptions options{.limits = watchdog.limits(),
                         .max_states = flags.max_states.value_or(ExploreOptions().max_states),
                         .max_growth = flags.max_growth.value_or(ExploreOptions().max_growth),
                         .growth_records = flags.max_growth ? 0 : ExploreOptions().growth_records,
                         .keeps_transitions = keeps_transitions};
  const bool is_unbounded = !flags.max_states && options.limits.seconds == Limits().seconds;
  options.limits.seconds = is_unbounded ? kDefaultExploreSeconds : watchdog.SecondsLeft();
  if (flags.all_moves) input.program.cham = EveryMove(input.program.cham);
  absl::StatusOr<Exploration> found = Explore(input.program, options);
  if (!found.ok()) return input.sources.Explain(found.status());
  if (keeps_transitions && found->transitions > kMaxTransitions) found->stop = Stop::kMaxMemory;
  watchdog.Halt(found->stop);
  // A rival runs on the same cham, and the tests prove the shipped ones effective.
  const bool judged = input.rival == input.program.initial || input.on_usual_cham;
  if (!watchdog.stopped() && !judged) NoteIfNormalFormsMayHide(input, watchdog);
  return found;
}

Exit ReportUnknown(Stop stop, const CommonFlags& common) {
  if (common.json) {
    PrintJson({{"verdict", NameOf(Verdict::kUnknown)},
               {"stop", NameOf(stop)},
               {"reason", Explain(stop)}});
  } else {
    fmt::print("unknown: {}\n", Explain(stop));
  }
  return Exit::kUndecided;
}

absl::Status RequireInit(const Input& input, const std::string& path) {
  if (input.program.initial) return absl::OkStatus();
  return absl::InvalidArgumentError(path + ": the cham has no `init`; give one with --init");
}

void LogInput(const Input& input) {
  for (const std::string& note : input.notes) spdlog::info("note: {}", note);
  spdlog::debug("cham `{}`: {} rules, {} definitions, {} terms", input.program.cham.name,
                input.program.cham.rules.size(), input.program.definitions.size(),
                input.program.terms.size());
}

}  // namespace cham
