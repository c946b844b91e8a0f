// cham agree

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "runtime/base/status.h"
#include "runtime/syntax/printer.h"
#include "tools/cham/common/command.h"
#include "tools/cham/io/reporting.h"

namespace cham {
namespace {

std::string TargetOf(const Program& program, const Disagreement& found) {
  if (found.barb) return PrintTerm(program, found.process);
  return found.forward ? PrintTerm(program, found.target)
                       : PrintConfiguration(program, found.target);
}

Exit ExitOfAgreement(const Agreement& result) {
  if (result.disagreement) return result.disagreement->certain ? Exit::kRefuted : Exit::kUndecided;
  return result.stop == Stop::kNone ? Exit::kDone : Exit::kUndecided;
}

void PrintAgreementAsJson(const Program& program, const Agreement& result,
                          const std::optional<std::string>& cham) {
  const Exit exit = ExitOfAgreement(result);
  Json report = {{"verdict", exit == Exit::kDone      ? "tested"
                             : exit == Exit::kRefuted ? "refuted"
                                                      : "unknown"},
                 {"size", result.size},
                 {"enumerated", result.enumerated},
                 {"random", result.random},
                 {"near_misses", result.near_misses},
                 {"moves", result.moves},
                 {"barbs", result.barbs ? Json(*result.barbs) : Json()}};
  if (cham) report["cham"] = *cham;
  if (result.stop != Stop::kNone) {
    report["stop"] = NameOf(result.stop);
    report["reason"] = Explain(result.stop);
  }
  if (const std::optional<Disagreement>& found = result.disagreement) {
    report["disagreement"] = {{"simulation", found->forward ? "forward" : "backward"},
                              {"kind", found->barb ? "barb" : "move"},
                              {"process", PrintTerm(program, found->process)},
                              {"definitions", found->definitions},
                              {"label", found->label},
                              {"target", TargetOf(program, *found)}};
    AddCaps(found->caps, report);
  }
  PrintJson(report);
}

void PrintDisagreement(const Program& program, const Disagreement& found) {
  const std::string_view kind = found.barb ? "barb" : "move";
  if (found.forward) {
    fmt::print("forward simulation fails: the cham lacks this {} of the SOS, once it has heated\n",
               kind);
  } else {
    fmt::print("backward simulation fails: the SOS lacks this {} of the cham\n", kind);
  }
  for (const std::string& definition : found.definitions) fmt::print("    def {}\n", definition);
  fmt::print("    {} {}\n", PrintTerm(program, found.process),
             found.barb ? "shows " + found.label
                        : fmt::format("={}=> {}", found.label, TargetOf(program, found)));
  if (!found.certain) {
    fmt::print(
        "or so its normal forms suggest: the cham has not been shown confluent, so see `cham "
        "verify`\n{}",
        LineOfCaps("", found.caps));
  }
}

void PrintAgreementAsText(const Program& program, const Agreement& result) {
  if (result.disagreement) return PrintDisagreement(program, *result.disagreement);
  if (result.stop != Stop::kNone) fmt::print("incomplete: {}\n", Explain(result.stop));
  fmt::print(
      "no disagreement in {}{} of {} processes: every one up to size {}, {} redexes and near "
      "misses, "
      "and {} random larger ones\n",
      Count(result.moves, "move"), result.barbs ? " and " + Count(*result.barbs, "barb") : "",
      WithCommas(result.enumerated + result.near_misses + result.random), result.size,
      WithCommas(result.near_misses), WithCommas(result.random));
  fmt::print("This is evidence, not a proof.{}\n",
             result.barbs || program.cham.barbs.empty()
                 ? ""
                 : " The barbs were not tested, since no `sos` rule says what a process `shows`.");
}

}  // namespace

absl::StatusOr<Exit> AgreeVerb(Input& input, const CommonFlags& common, const AgreeFlags& flags) {
  if (input.program.cham.inferences.empty()) {
    return absl::InvalidArgumentError(common.file +
                                      ": the cham has no `sos` rules to be tested against");
  }
  CHAM_ASSIGN_OR_RETURN(const Agreement result, Agree(input.program, flags.options, common.limits));
  std::optional<std::string> cham;
  if (input.dialect) cham = common.load.cham.value_or(input.program.cham.name);
  if (common.json) {
    PrintAgreementAsJson(input.program, result, cham);
  } else {
    if (cham) {
      fmt::print("This verdict is on the rules of `{}`, and not on the processes of {}.\n", *cham,
                 common.file == "-" ? "standard input" : common.file);
    }
    PrintAgreementAsText(input.program, result);
  }
  return ExitOfAgreement(result);
}

}  // namespace cham
