// Sketches of the processes on which a rule applies.
//
// A uniformly random term almost never has, say, two ambients side by side with matching prefixes.
// The redexes of the SOS reveal steps that the cham lacks, and those of the cham reveal steps that
// it should not have.

#ifndef CHAM_VERIFIER_AGREEMENT_REDEXES_H_
#define CHAM_VERIFIER_AGREEMENT_REDEXES_H_

#include <optional>
#include <vector>

#include "verifier/agreement/conditions.h"
#include "verifier/agreement/sketcher.h"

namespace cham {

class Redexes {
 public:
  // Requires SOS rules and a reaction.
  Redexes(const Cham& cham, Sketcher& sketcher, RandomGenerator& rng);

  // The number of SOS rules, reactions and barbs.
  size_t size() const { return cham_.inferences.size() + rules_.size(); }
  // For the rule whose turn it is. Every other turn goes to the cham. Half the time an inhibitor
  // is met on purpose, and two terms that a guard compares are made equal.
  Expr Draw(size_t turn);

  // Whether some guard has a testable atom.
  bool has_guards() const { return !guarded_turns_.empty(); }
  // The same for the rules with such guards, of which there must be one. Half the time `goals`
  // make all the guards hold, and otherwise they make one fail.
  Expr DrawWithGoals(size_t turn, std::vector<AtomGoal>& goals);

 private:
  Expr OfInference(const Inference& rule);
  bool Derive(const Judgement& goal, int depth, ExprSubstitution& unifier);
  bool DerivePremises(const Inference& rule, int depth, ExprSubstitution& renaming,
                      ExprSubstitution& unifier);

  Expr OfRule(const Rule& rule);
  void EquateCompared(const std::vector<Expr>& guards, ExprSubstitution& renaming);
  void AddParts(const Rule& rule, const Expr& pattern, ExprSubstitution& renaming,
                std::vector<Expr>& parts);
  Expr Enclose(SymbolId constructor, std::vector<Expr> parts);

  Expr Renamed(Expr guard, ExprSubstitution& renaming);
  Expr Conjunction(const std::vector<Expr>& guards, ExprSubstitution& renaming);
  void AimAtAnEquation(const AtomGoal& goal, ExprSubstitution& unifier,
                       std::vector<AtomGoal>& goals);

  const Cham& cham_;
  Sketcher& sketcher_;
  RandomGenerator& rng_;
  std::vector<const Rule*> rules_;
  // For a kind of membrane, the constructors that heat to it.
  absl::flat_hash_map<SymbolId, std::vector<SymbolId>> heated_from_;
  std::vector<size_t> guarded_turns_;
  std::vector<Expr> guards_;  // Of the last sketch, over its variables.
  int attempts_left_ = 0;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_AGREEMENT_REDEXES_H_
