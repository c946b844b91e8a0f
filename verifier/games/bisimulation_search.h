// Proves two terms equivalent by building a bisimulation up to context on the fly, over open terms.
//
// The search is coinductive and depth-first, with iterative deepening. It assumes each pair that it
// meets. When a move of the pair has no answer, it retracts that assumption and all later ones. The
// pairs that are assumed at the end form the bisimulation. The attacker's moves must all be known,
// and the defender's must hold for all values of the variables.

#ifndef CHAM_VERIFIER_GAMES_BISIMULATION_SEARCH_H_
#define CHAM_VERIFIER_GAMES_BISIMULATION_SEARCH_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/container/node_hash_map.h"
#include "runtime/base/budget.h"
#include "verifier/games/common_context.h"
#include "verifier/games/game.h"
#include "verifier/labels/reactive_system.h"

namespace cham {

// `Search` requires that there is no `ObstacleToBisimulation`.
class Prover {
 public:
  Prover(ReactiveSystem& system, Game game, StatePair goal, const Cap& max_depth);

  // Goes on for about this much work. True once the goal is proved.
  bool Search(int64_t work);
  bool finished() const { return finished_; }
  std::vector<PrintedPair> Relation();

 private:
  // The ways in which one attack can be met. Any one is enough.
  using Obligation = std::vector<Fillings>;

  struct Claim {
    std::optional<std::vector<Obligation>> obligations;
    size_t failed_at_depth = 0;
    bool fails_at_any_depth = false;
  };

  // Pairs, in the order in which they were taken on.
  struct Assumptions {
    std::vector<StatePair> order;
    absl::flat_hash_set<StatePair> members;

    void Add(StatePair pair);
    void KeepFirst(size_t count);
  };

  bool Meets(const Obligation& obligation, size_t depth, Assumptions& assumed);
  bool AllHold(const Fillings& fillings, size_t depth, Assumptions& assumed);
  bool Holds(StatePair pair, size_t depth, Assumptions& assumed);
  void Establish(const Assumptions& closed);

  // None if the barbs differ, or if some attack is not known or has no answer.
  std::optional<std::vector<Obligation>> ObligationsOf(StatePair pair);
  std::optional<Obligation> WaysToShow(const ContextualStep& barb, TermId attacker,
                                       TermId defender);
  bool Covers(const ContextualStep& answer, const ContextualStep& attack);
  std::string KeyOfLabel(const ContextualStep& step);
  TermIds AnswersInContext(const ContextualStep& attack, TermId defender, bool silently);
  TermIds AnswersByLabel(const ContextualStep& attack, const ContextualSteps& defender);
  Obligation WaysToRelate(TermId target, const TermIds& answers);

  ReactiveSystem& system_;
  OpenTerms& terms_;
  Game game_;
  StatePair goal_;
  Cap max_depth_;
  size_t depth_ = 1;
  bool finished_ = false;
  Meter effort_;
  uint64_t cuts_ = 0;  // How often the depth has been too small.
  Assumptions established_;
  absl::node_hash_map<StatePair, Claim> claims_;
  absl::node_hash_map<TermId, std::vector<ContextualStep>> reactions_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_GAMES_BISIMULATION_SEARCH_H_
