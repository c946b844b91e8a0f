// cham holds

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "absl/container/flat_hash_set.h"
#include "runtime/base/status.h"
#include "runtime/base/suggestion.h"
#include "runtime/lts/graph.h"
#include "runtime/lts/logic/checker.h"
#include "runtime/syntax/lts/formula_parser.h"
#include "tools/cham/command.h"
#include "tools/cham/reporting.h"
#include "tools/cham/subject.h"

namespace cham {
namespace {

absl::StatusOr<FormulaId> ReadFormula(const std::string& argument, Formulas& formulas) {
  if (!argument.starts_with('@')) return ParseFormula("FORMULA", argument, formulas);
  const std::string path = argument.substr(1);
  CHAM_ASSIGN_OR_RETURN(const std::string text, ReadText(path));
  return ParseFormula(path == "-" ? "<stdin>" : path, text, formulas);
}

// A misspelt action makes a safety property hold for no good reason.
void NoteAbsentActions(const Lts& lts, const Formulas& formulas) {
  constexpr int kMostNotes = 5;
  absl::flat_hash_set<std::string> known(lts.labels.begin(), lts.labels.end());
  known.emplace(kSilentLabel);
  int notes = 0;
  for (FormulaId id = 0; id < formulas.size(); ++id) {
    for (const std::string& action : formulas[id].actions) {
      if (!known.insert(action).second || ++notes > kMostNotes) continue;
      spdlog::info("note: no transition has the label `{}`{}", action,
                   Suggestion(action, lts.labels));
    }
  }
}

}  // namespace

absl::StatusOr<Exit> HoldsVerb(Subject& subject, const CommonFlags& common,
                               const ExploreFlags& search, const std::string& formula,
                               Watchdog& watchdog) {
  Formulas formulas;
  CHAM_ASSIGN_OR_RETURN(const FormulaId claim, ReadFormula(formula, formulas));
  CHAM_ASSIGN_OR_RETURN(const Exploration found, SystemOf(subject, search, true, watchdog));
  if (watchdog.stopped()) return ReportUnknown(watchdog.stop(), common);
  NoteAbsentActions(found.lts, formulas);
  const bool holds = Checker(found.lts, formulas, watchdog).Holds(claim, 0);
  if (watchdog.stopped()) return ReportUnknown(watchdog.stop(), common);
  if (common.json) {
    PrintJson({{"verdict", NameOf(holds ? Verdict::kProved : Verdict::kRefuted)}});
  } else {
    fmt::print("{}\n", holds ? "proved: the formula holds" : "refuted: the formula does not hold");
  }
  return holds ? Exit::kDone : Exit::kRefuted;
}

}  // namespace cham
