// Refutes an equivalence by finding a winning strategy for the attacker. The search of the game
// tree uses iterative deepening, so short plays come first.
//
// The derived labels only suggest contexts. Each is made closed, the machine confirms the
// attacker's reaction in it, and the machine lists the defender's answers and the barbs.

#ifndef CHAM_VERIFIER_GAMES_ATTACK_SEARCH_H_
#define CHAM_VERIFIER_GAMES_ATTACK_SEARCH_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/container/node_hash_map.h"
#include "runtime/base/budget.h"
#include "verifier/games/game.h"
#include "verifier/games/instances.h"

namespace cham {

class Refuter {
 public:
  // `start` has the normal forms of the two terms that were `written`.
  Refuter(ReactiveSystem& system, Game game, StatePair written, StatePair start, size_t max_depth);

  // Goes on for about this much work. True once there is a play.
  bool Search(int64_t work);
  bool finished() const { return depth_ > max_depth_; }
  // The rounds that it has searched in full.
  size_t depth() const { return depth_ == 0 ? 0 : depth_ - 1; }
  std::vector<WinningMove> Play();

 private:
  struct Attack {
    size_t side = 0;
    ContextualStep step;  // A barb, or a reaction whose target has not been heated.
    // Varying what the context leaves open counts as a round, so that plain plays come first.
    size_t rounds = 1;
    bool is_barb = false;
    bool tried = false;
    std::optional<TermIds> answers;  // None if the attack is of no use.

    StatePair After(TermId answer) const;
  };

  struct Position {
    std::optional<std::vector<Attack>> barbs;
    std::optional<std::vector<Attack>> reactions;
    size_t searched = 0;  // No win takes fewer rounds than this.
    const Attack* win = nullptr;
  };

  bool Wins(StatePair pair, size_t rounds);
  std::vector<Attack> Attacks(StatePair pair, bool by_barbs);
  std::optional<TermIds> Try(Attack& attack, StatePair pair);
  std::optional<TermIds> WithSameLabel(const ContextualStep& attack, TermId defender,
                                       const TermIds& reactions);

  // These give none on an error in a rule.
  std::optional<TermId> NormalForm(TermId solution);
  std::optional<TermId> InContext(TermId context, StatePair pair, size_t side);
  std::optional<TermIds> Reactions(TermId state, std::string_view label);
  std::optional<bool> Shows(TermId state, const std::string& barb);
  const std::optional<std::vector<GroundStep>>& StepsOf(TermId state, bool barbs);

  ReactiveSystem& system_;
  OpenTerms& terms_;
  Game game_;
  StatePair written_;
  StatePair start_;
  size_t max_depth_;
  size_t depth_ = 0;
  Meter effort_;
  Instances instances_;
  absl::node_hash_map<StatePair, Position> positions_;
  absl::node_hash_map<std::pair<TermId, bool>, std::optional<std::vector<GroundStep>>> steps_;
  absl::node_hash_map<TermId, absl::StatusOr<ContextualSteps>> transitions_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_GAMES_ATTACK_SEARCH_H_
