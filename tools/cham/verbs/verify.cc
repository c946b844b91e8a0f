// cham verify

#include "verifier/verify.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "runtime/base/status.h"
#include "runtime/rules/term_rules.h"
#include "runtime/syntax/printer.h"
#include "tools/cham/common/command.h"
#include "tools/cham/common/output_flags.h"
#include "tools/cham/io/reporting.h"
#include "tools/cham/pictures/report_view.h"
#include "tools/cham/verbs/verify_text.h"
#include "verifier/certificate/certify.h"

namespace cham {
namespace {

std::string_view CompetitionAnswer(Verdict verdict) {
  if (verdict == Verdict::kUnknown) return "MAYBE";
  return verdict == Verdict::kProved ? "YES" : "NO";
}

Json PathAsJson(const Program& program, const Path& path) {
  Json steps = Json::array();
  for (const ConcreteStep& step : path) {
    const Rule& rule = program.cham.rules[step.rule];
    Json& entry = steps.emplace_back(Json{{"kind", Keyword(rule.kind)}, {"rule", rule.name}});
    if (rule.label) entry["label"] = PrintLabel(program, rule, step.label);
    entry["configuration"] = PrintConfiguration(program, step.result);
  }
  return steps;
}

Json FindingAsJson(const Program& program, const Finding& finding) {
  Json entry = {{"verdict", NameOf(finding.verdict)}, {"reason", finding.reason}};
  if (const std::optional<Counterexample>& example = finding.counterexample) {
    entry["counterexample"] = {{"start", PrintConfiguration(program, example->start)},
                               {"left", PathAsJson(program, example->left)},
                               {"right", PathAsJson(program, example->right)},
                               {"definitions", example->definitions}};
  }
  if (!finding.details.empty()) entry["details"] = finding.details;
  AddCaps(finding.caps, entry);
  return entry;
}

Json PeaksAsJson(const Cham& cham, const std::vector<PeakReport>& peaks, bool with_cases) {
  Json list = Json::array();
  for (const PeakReport& peak : peaks) {
    Json& entry = list.emplace_back(Json{
        {"rules", Json::array({cham.rules[peak.rules[0]].name, cham.rules[peak.rules[1]].name})},
        {"placement", peak.placement},
        {"closure", NameOf(peak.closure)}});
    if (!with_cases) continue;
    for (const CaseReport& shown : peak.cases) {
      entry["cases"].push_back({{"start", shown.start},
                                {"if", shown.conditions},
                                {"ends", shown.ends},
                                {"closure", NameOf(shown.closure)},
                                {"joined_at", shown.bottom}});
    }
  }
  return list;
}

absl::Status WriteCertificate(const Input& input, const Report& report, const Limits& limits,
                              const std::string& path) {
  const Certificate certificate = Certify(input, report, limits);
  for (size_t i = 0; i < report.size(); ++i) {
    if (certificate.uncertified[i].empty()) continue;
    fmt::print(stderr, "{}: the verdict on {} is uncertified: {}\n{}", path, kPropertyNames[i],
               certificate.uncertified[i], LineOfCaps("    ", certificate.caps[i]));
  }
  return WriteOutput(path, [&](std::ostream& out) { out << certificate.text; });
}

// A process file has no rules of its own, and the verdicts say nothing of its processes.
std::optional<std::string> ChamOfProcessFile(const Input& input, const CommonFlags& common) {
  if (!input.dialect) return std::nullopt;
  return common.load.cham.value_or(input.program.cham.name);
}

absl::Status WritePictures(const Input& input, const Verification& result,
                           const CommonFlags& common, const VerifyFlags& flags) {
  const ReportView view(input.program, result, flags.only);
  const std::string title = input.dialect
                                ? TitleOfOutput({.file = *ChamOfProcessFile(input, common)})
                                : TitleOfOutput(common);
  CHAM_RETURN_IF_ERROR(
      WriteOutput(common.html, [&](std::ostream& out) { WriteVerifyPage(view, title, out); }));
  return WriteOutput(flags.latex, [&](std::ostream& out) { WriteLatex(view, title, out); });
}

void PrintVerificationAsJson(const Program& program, const Verification& result,
                             const std::optional<std::string>& cham, const VerifyFlags& flags) {
  Json report = Json::object();
  if (cham) report["cham"] = *cham;
  for (size_t i = 0; i < result.report.size(); ++i) {
    if (flags.only && flags.only != i) continue;
    report[std::string(kPropertyNames[i])] = FindingAsJson(program, result.report[i]);
  }
  report["peaks"] = PeaksAsJson(program.cham, result.peaks, flags.verbose);
  PrintJson(report);
}

void PrintVerificationAsText(const Program& program, const Verification& result,
                             const VerifyFlags& flags) {
  for (size_t i = 0; i < result.report.size(); ++i) {
    const auto property = static_cast<Property>(i);
    if (flags.only && flags.only != property) continue;
    Finding finding = result.report[i];
    // The rest has been shown above.
    if (property == kEffective && !flags.only) finding = {finding.verdict, finding.reason};
    PrintFinding(program, property, finding, flags.verbose);
  }
  if (!EndedByCounterexample(result.report)) PrintPeakTable(program.cham, result.peaks);
  if (flags.verbose) PrintPeaks(program.cham, result.peaks);
}

}  // namespace

absl::StatusOr<Exit> VerifyVerb(Input& input, const CommonFlags& common, const VerifyFlags& flags) {
  if (flags.certificate && RewritesTerms(input.program.cham))
    return absl::InvalidArgumentError(common.file + ": a term rewrite system has no certificates");
  CHAM_RETURN_IF_ERROR(CheckOutputs(
      common,
      {{"--certificate", flags.certificate}, {"--html", common.html}, {"--latex", flags.latex}},
      flags.competition ? "--competition" : "", &input));
  const bool draws = common.html || flags.latex;
  Verification result = Verify(input.program, {common.limits, flags.only, flags.verbose || draws});
  if (flags.certificate)
    CHAM_RETURN_IF_ERROR(WriteCertificate(input, result.report, common.limits, *flags.certificate));
  for (Finding& finding : result.report) {
    if (finding.verdict == Verdict::kUnknown && result.stop != Stop::kNone)
      finding.reason = Explain(result.stop);
  }
  if (draws) CHAM_RETURN_IF_ERROR(WritePictures(input, result, common, flags));

  const Verdict verdict = result.report[flags.only.value_or(kEffective)].verdict;
  if (flags.competition) fmt::print("{}\n", CompetitionAnswer(verdict));
  const std::optional<std::string> cham = ChamOfProcessFile(input, common);
  if (common.json) {
    PrintVerificationAsJson(input.program, result, cham, flags);
  } else if (flags.certificate != "-" && common.html != "-" && flags.latex != "-") {
    if (cham) {
      fmt::print("These verdicts are on the rules of `{}`, and not on the processes of {}.\n",
                 *cham, common.file == "-" ? "standard input" : common.file);
    }
    PrintVerificationAsText(input.program, result, flags);
  }
  return ExitFor(verdict);
}

}  // namespace cham
