// cham explore

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <cstdio>
#include <iostream>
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

void PrintSpaceAsText(const Program& program, const Exploration& found, std::FILE* out) {
  if (found.stop != Stop::kNone) fmt::print(out, "incomplete: {}\nso far ", Explain(found.stop));
  fmt::print(out, "{}, {}, {}\n", Count(found.lts.states, "state"),
             Count(found.transitions, "transition"), Count(found.deadlocks, "deadlock"));
  if (const std::optional<Deadlock>& deadlock = found.nearest_deadlock) {
    fmt::print(out, "shortest trace to a deadlock: {}\n{}\n",
               deadlock->trace.empty() ? "(the first state is one)" : JoinLabels(deadlock->trace),
               PrintConfiguration(program, deadlock->configuration));
  }
}

}  // namespace

absl::StatusOr<Exit> ExploreVerb(Input& input, const CommonFlags& common,
                                 const ExploreFlags& flags) {
  const bool pipes = flags.aut == "-";
  if (pipes && common.json) {
    return absl::InvalidArgumentError("cham: --json and `--aut -` cannot share standard output");
  }
  if (flags.aut && !pipes) CHAM_RETURN_IF_ERROR(CheckWritable(*flags.aut, common.file));
  ExploreOptions options{.limits = common.limits,
                         .max_states = flags.max_states.value_or(ExploreOptions().max_states),
                         .max_growth = flags.max_growth,
                         .keeps_transitions = flags.aut.has_value()};
  if (!flags.max_states && options.limits.seconds == Limits().seconds) {
    options.limits.seconds = kDefaultExploreSeconds;
  }
  CHAM_ASSIGN_OR_RETURN(const Exploration found, Explore(input.program, options));

  const bool complete = found.stop == Stop::kNone;
  if (pipes && complete) {
    WriteAut(found.lts, std::cout);
  } else if (flags.aut && complete) {
    CHAM_RETURN_IF_ERROR(
        WriteWhole(*flags.aut, [&](std::ostream& out) { WriteAut(found.lts, out); }));
  } else if (flags.aut) {
    spdlog::info("note: {} was not written, since the system is incomplete", *flags.aut);
  }
  if (common.json) {
    PrintSpaceAsJson(input.program, found);
  } else {
    PrintSpaceAsText(input.program, found, pipes ? stderr : stdout);
  }
  return complete ? Exit::kDone : Exit::kUndecided;
}

}  // namespace cham
