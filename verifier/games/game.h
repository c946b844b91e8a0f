// Decides whether two terms are equivalent in every context, by bisimulation games on the derived
// labels. A search for a proof and a search for a refutation take turns, since either may not end.
//
// docs/labels.md defines the games. The semi-saturated ones are from Filippo Bonchi, Fabio Gadducci
// and Giacoma Valentina Monreale, "Reactive Systems, Barbed Semantics, and the Mobile Ambients",
// FOSSACS 2009.

#ifndef CHAM_VERIFIER_GAMES_GAME_H_
#define CHAM_VERIFIER_GAMES_GAME_H_

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/base/watchdog.h"
#include "runtime/rules/program.h"
#include "verifier/labels/context_graph.h"
#include "verifier/report.h"

namespace cham {

enum class Game : uint8_t { kContextual, kSemiSaturated, kWeakSemiSaturated };
inline constexpr std::array<std::string_view, 3> kGameNames = {"contextual", "semi-saturated",
                                                               "weak-semi-saturated"};

struct GameOptions {
  Game game = Game::kContextual;
  size_t max_depth = 40;  // The rounds of a play.
  // Whether a binder around the hole binds its name in definitions too, as in a process file.
  bool binders_reach_definitions = false;
};

using PrintedPair = std::array<std::string, 2>;

// A position that the attacker wins. All its terms are closed.
struct WinningMove {
  PrintedPair terms;
  size_t side = 0;  // The one that the attacker plays.
  // In the context, that side shows `barb` and the other does not. Or else it reacts to the target.
  LabelledTransition move;
  std::optional<std::string> barb;
  std::vector<size_t> answers;  // The position after each answer of the other side.
};

struct GameResult {
  Verdict verdict = Verdict::kUnknown;
  std::string reason;
  std::vector<WinningMove> play;          // Of a refutation, from the first position on.
  std::vector<PrintedPair> bisimulation;  // Of a proof.
  size_t depth = 0;                       // No play of so many rounds was found.
  std::vector<std::string> notes;         // On the rules that are outside the theory.
  Caps caps;                              // Those that were reached, if the verdict is unknown.
};

class ReactiveSystem;

// Compares terms of one program, and judges its cham only once.
class GameSolver {
 public:
  GameSolver(Program& program, Watchdog& watchdog);
  ~GameSolver();

  // Of two configurations. Fails on an error in a rule that they meet by themselves.
  absl::StatusOr<GameResult> Compare(TermId first, TermId second, const GameOptions& options);

 private:
  absl::StatusOr<GameResult> Decide(TermId first, TermId second, const GameOptions& options);
  GameResult DecideSameNormalForm(std::array<TermId, 2> written, const GameOptions& options);
  bool NormalFormsHideNothing();

  Program& program_;
  Watchdog& watchdog_;
  std::unique_ptr<ReactiveSystem> system_;
  std::optional<Report> report_;  // On the cham.
};

}  // namespace cham

#endif  // CHAM_VERIFIER_GAMES_GAME_H_
