// Symbolic rewriting for the checker: configurations with variables, and the steps that all their
// instances can take. The exclusion tree is abstracted to the graph of rival tags, so one symbolic
// step stands for a step in every tree with that graph.

#ifndef CHAM_VERIFIER_CHECKER_STEPS_H_
#define CHAM_VERIFIER_CHECKER_STEPS_H_

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "verifier/checker/assumptions.h"
#include "verifier/checker/peak_enumeration.h"

namespace cham::checker {

// Which active tags exclude one another. A tag that the peak does not name counts only by its
// kind: the set of named tags that were its rivals at the start. See docs/verifier.md.
struct Rivalry {
  bool Rivals(Value a, Value b) const { return pairs.contains(std::minmax(a, b)); }
  // The tags that replace `tag` are 2 * tag and the next, whichever step comes first.
  void Split(Value tag, bool as_rivals);
  void Remove(Value tag);
  // Drops the rivals of just one of the two. The second may be inactive.
  void Decide(Value a, Value b);
  bool operator==(const Rivalry&) const = default;

  std::map<Value, uint32_t> rival_kinds;  // By active tag.
  std::set<std::pair<Value, Value>> pairs;
  uint32_t kinds = 1;  // A bit for each that survives.
};

struct State {
  Term solution = nullptr;
  Rivalry tags;

  std::string Text() const;
};

struct SchematicStep {
  const Schema* schema = nullptr;
  State result;
  Term label = nullptr;
  Term condition = nullptr;  // True, or what the assumptions leave undecided.
};

// A peak, with a choice of which of its tags are active and which are rivals.
struct Case {
  State start;
  std::vector<SchematicStep> steps;  // One for each redex.
  Assumptions known;
  bool top = false;
};

class ProofContext {
 public:
  // Runs `argument`. If it fails after Z3 has left a question open, it is unfinished.
  static void Argue(const Cham& cham, Watchdog& watchdog,
                    const std::function<void(ProofContext&)>& argument);

  // Throws Uncovered unless the lemmas that `Steps` rests on cover the rule.
  void RequireFollowable(const Schema& schema) const;

  // Each case of each peak of a structural rule with a structural rule or with a reaction, unless
  // its steps cannot both apply.
  void ForEachCase(bool with_reactions, const std::function<void(const Case&)>& visit);
  bool NeverApplies(const Schema& schema);

  // The steps of one rule from `state`, except those whose conditions are known to be false.
  std::vector<SchematicStep> Steps(const Case& in, const State& state, const Schema& schema);
  // A sufficient condition for the two states to be equal: a literal, or what the assumptions leave
  // undecided.
  Term EqualityCondition(const Case& in, const State& a, const State& b);
  // Whether a reaction has the label of the case's second step.
  bool Answers(const Case& in, const SchematicStep& reaction);

  Algebra algebra;
  Arithmetic arithmetic;
  RuleSet rules{algebra};

 private:
  ProofContext(const Cham& cham, Watchdog& watchdog)
      : algebra(cham, watchdog), arithmetic(watchdog) {}

  void ForEachCaseOf(const Peak& peak, const std::function<void(const Peak&, Case&)>& visit);
  Terms Guards(const Schema& schema, const Bindings& values, const Rivalry& tags);
  std::optional<SchematicStep> ApplyRule(const Schema& schema, Bindings values,
                                         const Algebra::Frame& frame, const State& state);
};

}  // namespace cham::checker

#endif  // CHAM_VERIFIER_CHECKER_STEPS_H_
