// cham explore

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "runtime/base/status.h"
#include "runtime/syntax/printer.h"
#include "tools/cham/command.h"
#include "tools/cham/output_file.h"
#include "tools/cham/reporting.h"

namespace cham {
namespace {

void PrintSpaceAsJson(const Program& program, const Exploration& found) {
  Json report = {{"complete", found.stop == Stop::kNone},
                 {"states", found.lts.states},
                 {"transitions", found.transitions},
                 {"deadlocks", found.deadlocks}};
  if (found.stop != Stop::kNone) {
    report["stop"] = NameOf(found.stop);
    report["reason"] = Explain(found.stop);
  }
  if (const std::optional<Deadlock>& deadlock = found.nearest_deadlock) {
    report["deadlock"] = {{"trace", deadlock->trace},
                          {"configuration", PrintConfiguration(program, deadlock->configuration)}};
  }
  PrintJson(report);
}

void PrintSpaceAsText(const Program& program, const Exploration& found) {
  if (found.stop != Stop::kNone) fmt::print("incomplete: {}\nso far ", Explain(found.stop));
  fmt::print("{}, {}, {}\n", Count(found.lts.states, "state"),
             Count(found.transitions, "transition"), Count(found.deadlocks, "deadlock"));
  if (const std::optional<Deadlock>& deadlock = found.nearest_deadlock) {
    fmt::print("shortest trace to a deadlock: {}\n{}\n",
               deadlock->trace.empty() ? "(the first state is one)" : JoinLabels(deadlock->trace),
               PrintConfiguration(program, deadlock->configuration));
  }
}

}  // namespace

absl::StatusOr<Exit> ExploreVerb(Input& input, const CommonFlags& common,
                                 const ExploreFlags& flags) {
  if (flags.aut) CHAM_RETURN_IF_ERROR(CheckWritable(*flags.aut, common.file));
  ExploreOptions options = flags.options;
  options.limits = common.limits;
  options.keeps_transitions = flags.aut.has_value();
  CHAM_ASSIGN_OR_RETURN(const Exploration found, Explore(input.program, options));

  const bool complete = found.stop == Stop::kNone;
  if (flags.aut && complete) {
    CHAM_RETURN_IF_ERROR(
        WriteWhole(*flags.aut, [&](std::ostream& out) { WriteAut(found.lts, out); }));
  } else if (flags.aut) {
    spdlog::info("note: {} was not written, since the system is incomplete", *flags.aut);
  }
  (common.json ? PrintSpaceAsJson : PrintSpaceAsText)(input.program, found);
  return complete ? Exit::kDone : Exit::kUndecided;
}

}  // namespace cham
