#include "tools/cham/verify_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <string>

#include "runtime/syntax/printer.h"
#include "tools/cham/reporting.h"

namespace cham {
namespace {

constexpr size_t kMostColumns = 24;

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

size_t Width(const std::string& text) {
  return static_cast<size_t>(
      std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; }));
}

struct PeakCell {
  size_t peaks = 0;
  Closure worst = Closure::kVacuous;

  std::string Text() const {
    constexpr std::string_view kMarks[] = {"?", "v", "j", "s", "-"};
    return peaks == 0 ? "·" : fmt::format("{}{}", peaks, kMarks[static_cast<size_t>(worst)]);
  }
};

// Rules of one name and phase share a row and a column.
class RuleGroups {
 public:
  explicit RuleGroups(const Cham& cham) : group_of_(cham.rules.size()) {
    for (const bool structural : {true, false}) {
      const auto first = static_cast<ptrdiff_t>(names_.size());
      for (size_t i = 0; i < cham.rules.size(); ++i) {
        if (cham.rules[i].structural() != structural) continue;
        group_of_[i] = static_cast<size_t>(
            std::find(names_.begin() + first, names_.end(), cham.rules[i].name) - names_.begin());
        if (group_of_[i] == names_.size()) names_.push_back(cham.rules[i].name);
      }
      if (structural) structural_ = names_.size();
    }
  }

  const std::vector<std::string>& names() const { return names_; }
  size_t structural() const { return structural_; }
  std::pair<size_t, size_t> CellOf(const PeakReport& peak) const {
    return std::minmax(group_of_[peak.rules[0]], group_of_[peak.rules[1]]);
  }

 private:
  std::vector<std::string> names_;
  std::vector<size_t> group_of_;
  size_t structural_ = 0;
};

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
  fmt::print("{:15} {:8} {}\n", kPropertyNames[property], NameOf(finding.verdict), finding.reason);
  if (verbose) {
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
  const RuleGroups groups(cham);
  const std::vector<std::string>& names = groups.names();
  if (names.size() > kMostColumns) return;
  std::map<std::pair<size_t, size_t>, PeakCell> cells;
  for (const PeakReport& peak : peaks) {
    PeakCell& cell = cells[groups.CellOf(peak)];
    cell = {cell.peaks + 1, std::min(cell.worst, peak.closure)};
  }
  const size_t margin = Width(*std::ranges::max_element(names, {}, Width));
  const auto print_row = [&](const std::string& title, const auto& text_of) {
    std::string row = fmt::format("{:{}}", title, margin);
    for (size_t column = 0; column < names.size(); ++column) {
      row += fmt::format("{}{:>{}}", column == groups.structural() ? " │ " : " ", text_of(column),
                         std::max<size_t>(Width(names[column]), 3));
    }
    fmt::print("{}\n", row);
  };
  print_row("", [&](size_t column) { return names[column]; });
  for (size_t row = 0; row < groups.structural(); ++row) {
    print_row(names[row],
              [&](size_t column) { return column < row ? "" : cells[{row, column}].Text(); });
  }
  fmt::print(
      "s strong, j joined, v only in Viry's sense, - vacuous, ? open: the worst in each cell\n");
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
