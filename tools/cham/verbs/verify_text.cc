#include "tools/cham/verbs/verify_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <string>

#include "runtime/syntax/printer.h"
#include "tools/cham/io/colour.h"
#include "tools/cham/io/layout.h"
#include "tools/cham/io/reporting.h"
#include "tools/cham/pictures/peak_table.h"

namespace cham {
namespace {

std::string StepTitle(const Rule& rule, const std::string& label = "") {
  return fmt::format("{} {}{} {}", Keyword(rule.kind), rule.name, label,
                     rule.structural() ? "→" : "↦");
}

void PrintPath(const Program& program, const Path& path, bool last) {
  for (size_t i = 0; i < path.size(); ++i) {
    const Rule& rule = program.cham.rules[path[i].rule];
    const std::string_view branch = i == 0 ? (last ? "└─" : "├─") : (last ? "  " : "│ ");
    const std::string label =
        rule.label ? " " + JoinLabels({PrintLabel(program, rule, path[i].label)}) : "";
    fmt::print("    {} {} {}\n", branch, StepTitle(rule, label),
               PrintConfiguration(program, path[i].result));
  }
}

void PrintClosureCounts(const std::vector<PeakReport>& peaks) {
  std::map<Closure, size_t> counts;
  for (const PeakReport& peak : peaks) ++counts[peak.closure];
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [closure, count] : counts)
    parts.push_back(fmt::format("{} {}", WithCommas(count), NameOf(closure)));
  fmt::print("\n{}: {}\n", Count(peaks.size(), "peak"), fmt::join(parts, ", "));
}

std::string RuleNames(const Cham& cham, const std::vector<size_t>& rules) {
  std::string names;
  for (const size_t rule : rules)
    names += (names.empty() ? "  then " : ", ") + cham.rules[rule].name;
  return names;
}

}  // namespace

void PrintFinding(const Program& program, Property property, const Finding& finding, bool verbose) {
  fmt::print("{:15} {} {}\n", kPropertyNames[property], Styled(finding.verdict, 8), finding.reason);
  fmt::print("{}", LineOfCaps("    ", finding.caps));
  if (verbose) {
    for (const Cap& cap : finding.caps) fmt::print("      {}: {}\n", cap.name, cap.meaning);
    for (const std::string& line : finding.details) fmt::print("    {}\n", line);
  }
  if (!finding.counterexample) return;
  const Counterexample& example = *finding.counterexample;
  for (const std::string& definition : example.definitions) fmt::print("    def {}\n", definition);
  fmt::print("    {}\n", PrintConfiguration(program, example.start));
  PrintPath(program, example.left, example.right.empty());
  PrintPath(program, example.right, true);
}

void PrintPeakTable(const Cham& cham, const std::vector<PeakReport>& peaks) {
  if (peaks.empty()) return;
  PrintClosureCounts(peaks);
  const PeakTable table(cham, peaks);
  const std::vector<std::string>& names = table.columns();
  if (names.size() > kMostPrintedColumns) return;
  const size_t margin = Columns(*std::ranges::max_element(names, {}, Columns));
  const auto print_row = [&](const std::string& title, const auto& text_of) {
    std::string row = fmt::format("{:{}}", title, margin);
    for (size_t column = 0; column < names.size(); ++column) {
      row += fmt::format("{}{:>{}}", column == table.rows() ? " │ " : " ", text_of(column),
                         std::max<size_t>(Columns(names[column]), 3));
    }
    fmt::print("{}\n", row);
  };
  print_row("", [&](size_t column) { return names[column]; });
  for (size_t row = 0; row < table.rows(); ++row) {
    print_row(names[row],
              [&](size_t column) { return column < row ? "" : table.At(row, column).Text(); });
  }
  fmt::print("{}\n", kPeakTableKey);
}

void PrintPeaks(const Cham& cham, const std::vector<PeakReport>& peaks) {
  for (const PeakReport& peak : peaks) {
    fmt::print("\n{} against {}, {}: {}\n", cham.rules[peak.rules[0]].name,
               cham.rules[peak.rules[1]].name, peak.placement, NameOf(peak.closure));
    for (const CaseReport& shown : peak.cases) {
      fmt::print("    {}{}\n", shown.start,
                 shown.conditions.empty() ? "" : "  if " + shown.conditions);
      for (const size_t side : {0, 1}) {
        fmt::print("    {} {} {}{}\n", side == 0 ? "├─" : "└─",
                   StepTitle(cham.rules[peak.rules[side]]),
                   shown.ends[side].empty() ? "(not represented)" : shown.ends[side],
                   RuleNames(cham, shown.closing_rules[side]));
      }
      fmt::print("       {}\n",
                 shown.closure == Closure::kOpen ? "open" : "both give " + shown.bottom);
    }
  }
}

}  // namespace cham
