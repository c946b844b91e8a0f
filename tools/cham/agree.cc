// cham agree

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "runtime/base/status.h"
#include "runtime/syntax/printer.h"
#include "tools/cham/command.h"
#include "tools/cham/reporting.h"

namespace cham {
namespace {

std::string TargetOf(const Program& program, const Disagreement& found) {
  return found.forward ? PrintTerm(program, found.target)
                       : PrintConfiguration(program, found.target);
}

Exit ExitOfAgreement(const Agreement& result) {
  if (result.disagreement) return result.disagreement->certain ? Exit::kRefuted : Exit::kUndecided;
  return result.stop == Stop::kNone ? Exit::kDone : Exit::kUndecided;
}

void PrintAgreementAsJson(const Program& program, const Agreement& result) {
  const Exit exit = ExitOfAgreement(result);
  Json report = {{"verdict", exit == Exit::kDone      ? "tested"
                             : exit == Exit::kRefuted ? "refuted"
                                                      : "unknown"},
                 {"size", result.size},
                 {"enumerated", result.enumerated},
                 {"random", result.random},
                 {"moves", result.moves}};
  if (result.stop != Stop::kNone) {
    report["stop"] = NameOf(result.stop);
    report["reason"] = Explain(result.stop);
  }
  if (const std::optional<Disagreement>& found = result.disagreement) {
    report["disagreement"] = {{"simulation", found->forward ? "forward" : "backward"},
                              {"process", PrintTerm(program, found->process)},
                              {"definitions", found->definitions},
                              {"label", found->label},
                              {"target", TargetOf(program, *found)}};
  }
  PrintJson(report);
}

void PrintDisagreement(const Program& program, const Disagreement& found) {
  fmt::print("{}\n", found.forward
                         ? "forward simulation fails: the cham lacks this move of the SOS"
                         : "backward simulation fails: the SOS lacks this move of the cham");
  for (const std::string& definition : found.definitions) fmt::print("    def {}\n", definition);
  fmt::print("    {} ={}=> {}\n", PrintTerm(program, found.process), found.label,
             TargetOf(program, found));
  if (!found.certain) {
    fmt::print(
        "or so its normal forms suggest: the cham has not been shown effective, so see `cham "
        "verify`\n");
  }
}

void PrintAgreementAsText(const Program& program, const Agreement& result) {
  if (result.disagreement) return PrintDisagreement(program, *result.disagreement);
  if (result.stop != Stop::kNone) fmt::print("incomplete: {}\n", Explain(result.stop));
  fmt::print(
      "no disagreement in {} of {} processes: every one up to size {}, and {} random larger ones\n"
      "This is evidence, not a proof.\n",
      Count(result.moves, "move"), WithCommas(result.enumerated + result.random), result.size,
      WithCommas(result.random));
}

}  // namespace

absl::StatusOr<Exit> AgreeVerb(Input& input, const CommonFlags& common, const AgreeFlags& flags) {
  if (input.program.cham.inferences.empty()) {
    return absl::InvalidArgumentError(common.file +
                                      ": the cham has no `sos` rules to be tested against");
  }
  CHAM_ASSIGN_OR_RETURN(const Agreement result, Agree(input.program, flags.options, common.limits));
  (common.json ? PrintAgreementAsJson : PrintAgreementAsText)(input.program, result);
  return ExitOfAgreement(result);
}

}  // namespace cham
