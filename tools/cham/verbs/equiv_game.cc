// cham equiv --by contextual|semi-saturated|weak-semi-saturated

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "tools/cham/common/command.h"
#include "tools/cham/common/verdict_subject.h"
#include "tools/cham/io/colour.h"
#include "tools/cham/io/reporting.h"
#include "verifier/games/game.h"

namespace cham {
namespace {

// In the order of Game.
constexpr std::string_view kGameRelations[] = {"contextually bisimilar", "semi-saturated bisimilar",
                                               "weakly semi-saturated bisimilar"};
constexpr std::string_view kSides[] = {"first", "second"};

constexpr std::string_view kCaveatOnHoles =
    "this holds where the two stand as processes, and says nothing of a place of another sort, "
    "such as that of a summand";

// Whether processes are built from parts of another sort, such as summands. A context has no hole
// there.
bool HasOtherPlaces(const Cham& cham) {
  if (!cham.start) return false;
  const Signature& signature = *cham.signature;
  const SortId process = cham.start->process.sort;
  const std::vector<bool> holds_processes = signature.SortsHolding({process});
  return std::ranges::any_of(signature.symbols(), [&](const Symbol& symbol) {
    if (!symbol.is_injection() || symbol.sort != process) return false;
    const SortId part = symbol.parameters[0].sort;
    return part >= kFirstDeclaredSort && holds_processes[part];
  });
}

Json PlayAsJson(const std::vector<WinningMove>& play) {
  Json positions = Json::array();
  for (const WinningMove& win : play) {
    Json& position = positions.emplace_back(Json{{"terms", win.terms},
                                                 {"attacker", kSides[win.side]},
                                                 {"context", win.move.context},
                                                 {"rule", win.move.rule}});
    if (win.barb) {
      position["barb"] = *win.barb;
      continue;
    }
    if (!win.move.label.empty()) position["label"] = win.move.label;
    position["target"] = win.move.target;
    position["answers"] = win.answers;
  }
  return positions;
}

void PrintGameAsJson(const GameResult& result, Stop stop, bool has_caveat,
                     const VerdictSubject& topic) {
  Json report = {{"verdict", NameOf(result.verdict)}, {"reason", result.reason}};
  if (result.verdict == Verdict::kRefuted) report["play"] = PlayAsJson(result.play);
  if (result.verdict == Verdict::kProved) report["bisimulation"] = result.bisimulation;
  if (result.verdict == Verdict::kUnknown) report["depth"] = result.depth;
  if (has_caveat) report["caveat"] = kCaveatOnHoles;
  if (!result.notes.empty()) report["notes"] = result.notes;
  if (stop != Stop::kNone) report["stop"] = NameOf(stop);
  AddCaps(result.caps, report);
  topic.PrintWith(report);
}

void PrintWinningMove(const WinningMove& win, Game game) {
  const std::string_view attacker = kSides[win.side];
  const std::string_view defender = kSides[1 - win.side];
  const std::string where = win.move.context == kEmptyContextLabel
                                ? ""
                                : fmt::format("in the context `{}`, ", win.move.context);
  const bool weak = game == Game::kWeakSemiSaturated;
  if (win.barb) {
    return fmt::print("   {}the {} shows the barb `{}`, and the {} {}\n", where, attacker,
                      *win.barb, defender, weak ? "never does" : "does not");
  }
  fmt::print("   {}the {} reacts by `{}`{} to `{}`\n", where, attacker, win.move.rule,
             win.move.label.empty() ? "" : fmt::format(", with the label `{}`,", win.move.label),
             win.move.target);
  std::vector<size_t> numbers = win.answers;
  for (size_t& number : numbers) ++number;
  if (numbers.empty()) {
    fmt::print("   the {} has no {}\n", defender,
               game == Game::kContextual ? "transition with that label" : "such reaction there");
  } else {
    fmt::print("   the {} can answer only with {}\n", defender, fmt::join(numbers, " or "));
  }
}

void PrintGameAsText(const GameResult& result, Game game, const VerdictSubject& topic) {
  if (result.verdict == Verdict::kUnknown) return topic.PrintVerdict(result.verdict, result.reason);
  fmt::print("{}: {} are {}{}\n", Styled(result.verdict), topic.InWords(),
             result.verdict == Verdict::kRefuted ? "not " : "",
             kGameRelations[static_cast<size_t>(game)]);
  for (size_t i = 0; i < result.play.size(); ++i) {
    const WinningMove& win = result.play[i];
    fmt::print("{}. `{}` against `{}`\n", i + 1, win.terms[0], win.terms[1]);
    PrintWinningMove(win, game);
  }
  if (result.verdict == Verdict::kRefuted) return;
  constexpr size_t kMostPairsShown = 20;
  const size_t pairs = result.bisimulation.size();
  fmt::print("{}{}\n", result.reason, pairs == 0 ? "" : ", with " + Count(pairs, "pair"));
  for (size_t i = 0; pairs <= kMostPairsShown && i < pairs; ++i) {
    fmt::print("   `{}` and `{}`\n", result.bisimulation[i][0], result.bisimulation[i][1]);
  }
}

}  // namespace

absl::StatusOr<Exit> CompareInContexts(Input& input, const CommonFlags& common,
                                       const GameOptions& options) {
  Limits limits = common.limits;
  if (limits.seconds == Limits().seconds) limits.seconds = kDefaultContextSeconds;
  Watchdog watchdog(limits);
  absl::StatusOr<GameResult> result =
      GameSolver(input.program, watchdog)
          .Compare(input.program.initial.value(), input.rival.value(), options);
  if (!result.ok()) return input.sources.Explain(result.status());
  const Stop stop = result->verdict == Verdict::kUnknown ? watchdog.stop() : Stop::kNone;
  if (stop != Stop::kNone) result->reason = Explain(stop) + "; " + result->reason;
  for (const std::string& note : result->notes) spdlog::info("note: {}", note);
  const bool has_caveat = result->verdict == Verdict::kProved && HasOtherPlaces(input.program.cham);
  if (common.json) {
    PrintGameAsJson(*result, stop, has_caveat, VerdictSubject::OfRivals(common));
  } else {
    PrintGameAsText(*result, options.game, VerdictSubject::OfRivals(common));
    fmt::print("{}", LineOfCaps("", result->caps));
    if (has_caveat) fmt::print("{}\n", kCaveatOnHoles);
  }
  return ExitFor(result->verdict);
}

}  // namespace cham
