// cham equiv, by behaviour

#include <fmt/format.h>

#include <array>
#include <nlohmann/json.hpp>
#include <utility>

#include "runtime/base/status.h"
#include "runtime/syntax/lts/formula_printer.h"
#include "tools/cham/colour.h"
#include "tools/cham/command.h"
#include "tools/cham/reporting.h"
#include "tools/cham/subject.h"

namespace cham {
namespace {

// In the order of Equivalence.
constexpr std::string_view kRelations[] = {"strongly bisimilar",        "branching bisimilar",
                                           "weakly bisimilar",          "trace equivalent",
                                           "strongly trace equivalent", "barbed bisimilar"};

void PrintComparisonAsJson(const std::optional<Difference>& difference) {
  Json report = {{"verdict", NameOf(difference ? Verdict::kRefuted : Verdict::kProved)}};
  if (difference) report["formula"] = PrintFormula(difference->formulas, difference->formula);
  if (difference && !difference->trace.empty()) {
    report["trace"] = difference->trace;
    report["trace_of"] = difference->left_has_trace ? "first" : "second";
  }
  PrintJson(report);
}

void PrintComparisonAsText(const std::optional<Difference>& difference, Equivalence by,
                           const std::array<std::string, 2>& names) {
  fmt::print("{}: `{}` and `{}` are {}{}\n",
             Painted(difference ? Verdict::kRefuted : Verdict::kProved), names[0], names[1],
             difference ? "not " : "", kRelations[static_cast<size_t>(by)]);
  if (!difference) return;
  if (difference->trace.empty()) {
    fmt::print("only the first satisfies: {}\n",
               PrintFormula(difference->formulas, difference->formula));
  } else {
    fmt::print("only the {} has the trace: {}\n", difference->left_has_trace ? "first" : "second",
               JoinLabels(difference->trace));
  }
}

absl::StatusOr<Exit> CompareTerms(std::span<Subject> subjects, const CommonFlags& common,
                                  const EquivFlags& flags) {
  const Game* game = std::get_if<Game>(&flags.by);
  if (subjects.size() > 1) {
    return absl::InvalidArgumentError(
        fmt::format("cham: `--by {}` compares terms of one file: cham equiv FILE P Q",
                    game != nullptr ? kGameNames[static_cast<size_t>(*game)] : "structural"));
  }
  Input& input = std::get<Input>(subjects[0]);
  if (game == nullptr) return CompareStructure(input, common);
  return CompareInContexts(input, common,
                           {*game, flags.max_depth.value_or(GameOptions().max_depth)});
}

}  // namespace

absl::StatusOr<Exit> EquivVerb(std::span<Subject> subjects, const CommonFlags& common,
                               const ExploreFlags& search, const EquivFlags& flags,
                               Watchdog& watchdog) {
  if (flags.max_depth && !std::holds_alternative<Game>(flags.by)) {
    return absl::InvalidArgumentError(
        fmt::format("cham: --max-depth is for `--by {}`", fmt::join(kGameNames, "|")));
  }
  const Equivalence* by = std::get_if<Equivalence>(&flags.by);
  if (by == nullptr) return CompareTerms(subjects, common, flags);
  ExploreFlags observing = search;
  observing.barbs = true;
  CHAM_ASSIGN_OR_RETURN(const Exploration left, SystemOf(subjects[0], observing, true, watchdog));
  CHAM_ASSIGN_OR_RETURN(const Exploration right,
                        subjects.size() == 1
                            ? SystemOfRival(std::get<Input>(subjects[0]), observing, watchdog)
                            : SystemOf(subjects[1], observing, true, watchdog));
  if (watchdog.stopped()) return ReportUnknown(watchdog.stop(), common);
  CHAM_ASSIGN_OR_RETURN(const std::optional<Difference> difference,
                        FindDifference(left.lts, right.lts, *by, watchdog));
  if (watchdog.stopped()) return ReportUnknown(watchdog.stop(), common);
  if (common.json) {
    PrintComparisonAsJson(difference);
  } else {
    PrintComparisonAsText(difference, *by,
                          common.load.rivals.value_or(std::array{common.file, flags.first}));
  }
  return difference ? Exit::kRefuted : Exit::kDone;
}

}  // namespace cham
