// cham check

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "runtime/base/status.h"
#include "runtime/syntax/file_kind.h"
#include "tools/cham/common/command.h"
#include "tools/cham/io/colour.h"
#include "tools/cham/io/reporting.h"
#include "verifier/checker/checker.h"

namespace cham {
namespace {

using checker::Standing;

Json OutcomeAsJson(const checker::Outcome& outcome) {
  Json entry = {{"standing", NameOf(outcome.standing)}};
  if (outcome.standing == Standing::kRefused) entry["place"] = outcome.place;
  if (!outcome.reason.empty()) entry["reason"] = outcome.reason;
  AddCaps(outcome.caps, entry);
  return entry;
}

void PrintOutcome(std::string_view name, std::string_view claim, const checker::Outcome& outcome) {
  const bool placed = outcome.standing == Standing::kRefused && !outcome.place.empty();
  fmt::print("{:<16}{:<9}{}{}{}\n{}", name, claim, NameOf(outcome.standing),
             placed ? " at " + outcome.place : "",
             outcome.reason.empty() ? "" : ": " + outcome.reason, LineOfCaps("    ", outcome.caps));
}

Exit ExitOf(const checker::Checked& checked) {
  const Standing most =
      std::ranges::max(checked.properties, {}, &checker::Outcome::standing).standing;
  if (checked.rules.standing == Standing::kRefused || most == Standing::kRefused)
    return Exit::kRefuted;
  return most == Standing::kCertified ? Exit::kDone : Exit::kUndecided;
}

}  // namespace

absl::StatusOr<Exit> CheckVerb(const CommonFlags& common, const std::optional<std::string>& cham) {
  CHAM_ASSIGN_OR_RETURN(const std::string text, ReadText(common.file));
  std::optional<Input> input;
  if (cham && KindOfFile(common.file, text) == FileKind::kCham) {
    return absl::InvalidArgumentError(
        common.file + ": this is a cham, and the certificate comes first: cham check CERT CHAM");
  }
  if (cham) {
    CHAM_ASSIGN_OR_RETURN(input, LoadFile(*cham));
  }
  CHAM_ASSIGN_OR_RETURN(
      checker::Checked checked,
      checker::Check(common.file, text, input ? &*input : nullptr, common.limits));
  Json report = {{"valid", ExitOf(checked) == Exit::kDone},
                 {"rules", OutcomeAsJson(checked.rules)}};
  const bool read = checked.rules.standing == Standing::kCertified;
  if (read) report["rules"]["hash"] = checked.hash;
  if (!common.json && read) fmt::print("{:<16}{}\n", "rules", checked.hash);
  if (!common.json && !read) PrintOutcome("rules", "", checked.rules);
  for (size_t i = 0; read && i < kPropertyNames.size(); ++i) {
    checker::Outcome& outcome = checked.properties[i];
    if (outcome.standing == Standing::kUnfinished && checked.stop != Stop::kNone)
      outcome.reason = Explain(checked.stop);
    Json& entry = report[std::string(kPropertyNames[i])] = {{"verdict", NameOf(outcome.verdict)}};
    entry.update(OutcomeAsJson(outcome));
    if (!common.json) PrintOutcome(kPropertyNames[i], Styled(outcome.verdict, 9), outcome);
  }
  if (common.json) PrintJson(report);
  return ExitOf(checked);
}

}  // namespace cham
