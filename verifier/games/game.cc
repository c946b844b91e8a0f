#include "verifier/games/game.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/status.h"
#include "runtime/term/canonical.h"
#include "verifier/caps.h"
#include "verifier/games/attack_search.h"
#include "verifier/games/bisimulation_search.h"
#include "verifier/games/obstacles.h"
#include "verifier/verify.h"

namespace cham {
namespace {

constexpr int64_t kFirstTurn = 64;

constexpr std::string_view kNotShownEffective =
    "the structural rules have not been shown confluent and coherent; `cham verify` says more";

// The two searches take turns, each twice as long as the last, since either may be endless.
GameResult Play(ReactiveSystem& system, StatePair written, StatePair pair,
                const GameOptions& options) {
  std::optional<std::string> obstacle = ObstacleToBisimulation(system, options.game);
  if (!obstacle && !options.binders_reach_definitions)
    obstacle = ObstacleInDefinitions(system, written);
  const size_t max_depth = std::min<size_t>(options.max_depth, caps::kGameDepth.value);
  Refuter refuter(system, options.game, written, pair, max_depth);
  // A proof must follow each cycle until it closes, so it needs more depth than a play does.
  const Cap proof_depth = caps::kProofDepth * static_cast<int64_t>(max_depth);
  Prover prover(system, options.game, pair,
                std::ranges::min(proof_depth, caps::kGameDepth, {}, &Cap::value));
  const Watchdog& watchdog = system.terms().watchdog();
  const auto can_prove = [&] { return !obstacle && !prover.finished(); };
  for (int64_t turn = kFirstTurn; (can_prove() || !refuter.finished()) && !watchdog.stopped();
       turn = std::min(2 * turn, INT64_MAX / 4)) {
    // What a search finds as it is stopped may rest on a list that was cut short.
    if (refuter.Search(turn) && !watchdog.stopped()) {
      return {Verdict::kRefuted, "the attacker wins the play", refuter.Play()};
    }
    if (can_prove() && prover.Search(turn) && !watchdog.stopped()) {
      return {.verdict = Verdict::kProved,
              .reason = "a bisimulation up to context is closed",
              .bisimulation = prover.Relation()};
    }
  }
  caps::kGameDepth.NoteIf(refuter.finished() && max_depth < options.max_depth);
  return {.reason = fmt::format(
              "no play of up to {} rounds was found to tell them apart, and {}", refuter.depth(),
              obstacle ? "no proof is tried: " + *obstacle : "no bisimulation has closed"),
          .depth = refuter.depth()};
}

}  // namespace

GameSolver::GameSolver(Program& program, Watchdog& watchdog)
    : program_(program), watchdog_(watchdog) {}
GameSolver::~GameSolver() = default;

absl::StatusOr<GameResult> GameSolver::Compare(TermId first, TermId second,
                                               const GameOptions& options) {
  if (!system_) {
    CHAM_ASSIGN_OR_RETURN(system_, ReactiveSystem::Of(program_, watchdog_));
  }
  absl::StatusOr<GameResult> result = absl::CancelledError();
  Caps reached;
  const CapLog log(reached);
  watchdog_.Watch([&] { result = Decide(first, second, options); });
  if (!result.ok() && watchdog_.stopped()) result = GameResult{.reason = "no play has been found"};
  if (result.ok()) result->notes = system_->rules().Notes(true);
  if (result.ok() && result->verdict == Verdict::kUnknown) result->caps = reached;
  return result;
}

absl::StatusOr<GameResult> GameSolver::Decide(TermId first, TermId second,
                                              const GameOptions& options) {
  OpenTerms& terms = system_->terms();
  StatePair pair = {first, second};
  for (TermId& state : pair) {
    CHAM_ASSIGN_OR_RETURN(state, system_->Start(state));
  }
  const StatePair written = {terms.Import(first), terms.Import(second)};
  if (EqualUpToRenaming(terms.table(), written[0], written[1]))
    return GameResult{Verdict::kProved, "the two are one term"};
  if (const Caveat* refusal = system_->rules().Losing(Loss::kAllLabels, true)) {
    return GameResult{.reason = refusal->text};
  }
  const bool are_alike = EqualUpToRenaming(terms.table(), pair[0], pair[1]);
  for (const TermId state : pair) {
    if (!are_alike) CHAM_RETURN_IF_ERROR(system_->machine().Reactions(state).status());
  }
  if (options.game == Game::kWeakSemiSaturated && IsUnobservable(*system_)) {
    return GameResult{Verdict::kProved,
                      "the cham has no barbs and no visible labels, so all its terms are alike"};
  }
  if (are_alike) return DecideSameNormalForm(written, options);
  if (!NormalFormsHideNothing()) {
    return GameResult{
        .reason = fmt::format("the game is played on normal forms, and {}", kNotShownEffective)};
  }
  return Play(*system_, written, pair, options);
}

// No play can tell one state from itself, but a context may see the terms before they are heated.
GameResult GameSolver::DecideSameNormalForm(StatePair written, const GameOptions& options) {
  constexpr std::string_view kSame = "the two have the same normal form";
  std::optional<std::string> obstacle = ObstacleToSameNormalForm(*system_, written);
  // Equality is a bisimulation too.
  if (obstacle && !ObstacleToBisimulation(*system_, options.game)) obstacle.reset();
  if (!obstacle && !options.binders_reach_definitions)
    obstacle = ObstacleInDefinitions(*system_, written);
  if (!obstacle && !NormalFormsHideNothing()) obstacle = kNotShownEffective;
  if (!obstacle) return {Verdict::kProved, std::string(kSame)};
  return {.reason = fmt::format("{}, but {}", kSame, *obstacle)};
}

bool GameSolver::NormalFormsHideNothing() {
  if (!report_) {
    const Verification verified = ProveForTransitions(program_.cham, watchdog_);
    watchdog_.Halt(verified.stop);
    report_ = verified.report;
  }
  return std::ranges::all_of(std::array{kConfluence, kViryCoherence}, [&](Property property) {
    const Finding& finding = (*report_)[property];
    std::ranges::for_each(finding.caps, &Cap::Note);
    return finding.verdict == Verdict::kProved;
  });
}

}  // namespace cham
