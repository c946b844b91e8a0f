// cham verify

#include "verifier/verify.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "runtime/syntax/printer.h"
#include "tools/cham/command.h"
#include "tools/cham/reporting.h"

namespace cham {
namespace {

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
                               {"right", PathAsJson(program, example->right)}};
  }
  return entry;
}

void PrintPath(const Program& program, const Path& path, bool last) {
  for (size_t i = 0; i < path.size(); ++i) {
    const Rule& rule = program.cham.rules[path[i].rule];
    const std::string_view branch = i == 0 ? (last ? "└─" : "├─") : (last ? "  " : "│ ");
    const std::string label =
        rule.label ? " " + JoinLabels({PrintLabel(program, rule, path[i].label)}) : "";
    fmt::print("    {} {} {}{} {} {}\n", branch, Keyword(rule.kind), rule.name, label,
               rule.structural() ? "→" : "↦", PrintConfiguration(program, path[i].result));
  }
}

void PrintFinding(const Program& program, Property property, const Finding& finding) {
  fmt::print("{:15} {:8} {}\n", kPropertyNames[property], NameOf(finding.verdict), finding.reason);
  if (!finding.counterexample) return;
  fmt::print("    {}\n", PrintConfiguration(program, finding.counterexample->start));
  PrintPath(program, finding.counterexample->left, finding.counterexample->right.empty());
  PrintPath(program, finding.counterexample->right, true);
}

}  // namespace

absl::StatusOr<Exit> VerifyVerb(Input& input, const CommonFlags& common, const VerifyFlags& flags) {
  Verification result = Verify(input.program, {common.limits, flags.only});
  Json report = Json::object();
  for (size_t i = 0; i < result.report.size(); ++i) {
    const auto property = static_cast<Property>(i);
    Finding& finding = result.report[i];
    if (flags.only && flags.only != property) continue;
    if (finding.verdict == Verdict::kUnknown && result.stop != Stop::kNone)
      finding.reason = Explain(result.stop);
    if (common.json) {
      report[std::string(kPropertyNames[i])] = FindingAsJson(input.program, finding);
      continue;
    }
    // It has been shown above.
    if (property == kEffective && !flags.only) finding.counterexample.reset();
    PrintFinding(input.program, property, finding);
  }
  if (common.json) PrintJson(report);
  const Verdict verdict = result.report[flags.only.value_or(kEffective)].verdict;
  if (verdict == Verdict::kUnknown) return Exit::kUndecided;
  return verdict == Verdict::kProved ? Exit::kDone : Exit::kRefuted;
}

}  // namespace cham
