// cham complete. All of its text but the rules is comment, so that it can be pasted whole.

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "runtime/base/status.h"
#include "runtime/syntax/file_kind.h"
#include "tools/cham/common/command.h"
#include "tools/cham/io/reporting.h"
#include "verifier/completion/completion.h"

namespace cham {
namespace {

// The word for JSON, and the reason why the cham is not complete.
std::pair<std::string_view, std::string> DescribeEnd(const Completion& result) {
  switch (result.end) {
    case CompletionEnd::kEffective:
      return {"effective", ""};
    case CompletionEnd::kNoTermination:
      return {"no-termination", "completion needs structural rules that are proved to terminate"};
    case CompletionEnd::kNoCandidate:
      return {"no-rule",
              "no open peak gives a rule that can be written and that keeps termination"};
    case CompletionEnd::kMaxRules:
      return {"max-rules", "the limit on new rules was reached (--max-rules)"};
    case CompletionEnd::kStopped:
      break;
  }
  return {NameOf(result.verification.stop), Explain(result.verification.stop)};
}

void PrintCompletionAsJson(const Completion& result) {
  const auto [stop, reason] = DescribeEnd(result);
  Json report = {{"stop", stop}, {"rules", Json::array()}};
  if (!reason.empty()) report["reason"] = reason;
  AddCaps(result.caps, report);
  for (const Proposal& proposal : result.proposals) {
    report["rules"].push_back({{"kind", Keyword(proposal.kind)},
                               {"text", proposal.Text()},
                               {"from", proposal.origins},
                               {"widened", proposal.marked()}});
  }
  for (size_t i = 0; i < kPropertyNames.size(); ++i) {
    const Finding& finding = result.verification.report[i];
    Json& entry = report[std::string(kPropertyNames[i])] = {{"verdict", NameOf(finding.verdict)},
                                                            {"reason", finding.reason}};
    AddCaps(finding.caps, entry);
  }
  PrintJson(report);
}

std::string_view DescribeMark(RuleMark mark) {
  switch (mark) {
    case RuleMark::kNone:
      return "";
    case RuleMark::kMoreNames:
      return " It goes beyond them: it also applies where more bound names occur.";
    case RuleMark::kOwnName:
      return " It goes beyond them: it has no label, so its steps show a new name.";
    case RuleMark::kNotDerived:
      break;
  }
  return " It may go beyond them: it was not derived for every context.";
}

void PrintCompletionAsText(const Completion& result) {
  for (const Proposal& proposal : result.proposals) {
    fmt::print("# From `{}`.{}\n{}\n\n", fmt::join(proposal.origins, "`, `"),
               DescribeMark(proposal.mark), proposal.Text());
  }
  if (const std::string reason = DescribeEnd(result).second; !reason.empty())
    fmt::print("# Incomplete: {}.\n{}", reason, LineOfCaps("#   ", result.caps));
  std::vector<std::string> verdicts;
  for (const Property property : {kTermination, kConfluence, kCoherence, kEffective}) {
    verdicts.push_back(fmt::format("{} {}", kPropertyNames[property],
                                   NameOf(result.verification.report[property].verdict)));
  }
  fmt::print("# With {}: {}.\n{}",
             result.proposals.empty() ? "no new rule" : Count(result.proposals.size(), "new rule"),
             fmt::join(verdicts, ", "),
             LineOfCaps("#   ", result.verification.report[kEffective].caps));
}

}  // namespace

absl::StatusOr<Exit> CompleteVerb(Input& input, const CommonFlags& common, size_t max_rules) {
  const Source& source = input.sources.first();
  if (input.dialect) {
    return absl::InvalidArgumentError(
        fmt::format("{}: `complete` takes a cham, to which it can add rules; this file has only "
                    "processes, which run on the rules of `{}`",
                    common.file, common.load.cham.value_or(input.program.cham.name)));
  }
  if (KindOfFile(source.path, source.text) != FileKind::kCham)
    return absl::InvalidArgumentError(common.file +
                                      ": `complete` takes a cham, to which it can add rules");
  CHAM_ASSIGN_OR_RETURN(const Completion result, Complete(source, {common.limits, max_rules}));
  (common.json ? PrintCompletionAsJson : PrintCompletionAsText)(result);
  const Verdict verdict = result.verification.report[kEffective].verdict;
  const bool at_limit =
      result.end == CompletionEnd::kMaxRules || result.end == CompletionEnd::kStopped;
  return at_limit && verdict != Verdict::kProved ? Exit::kUndecided : ExitFor(verdict);
}

}  // namespace cham
