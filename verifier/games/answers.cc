#include "verifier/games/answers.h"

#include "absl/container/flat_hash_set.h"
#include "runtime/lts/graph.h"
#include "verifier/caps.h"

namespace cham {
namespace {

class AnswerSet {
 public:
  explicit AnswerSet(ReactionsByLabel reactions) : reactions_(reactions) {}

  void Add(TermId state) {
    if (seen_.insert(state).second) answers.states.push_back(state);
  }
  void AddTargets(TermId state, std::string_view label) {
    const std::optional<TermIds> targets = reactions_(state, label);
    answers.complete &= targets.has_value();
    for (const TermId target : targets.value_or(TermIds())) Add(target);
  }
  void Saturate() {
    for (size_t i = 0; i < answers.states.size() && answers.complete; ++i) {
      AddTargets(answers.states[i], kSilentLabel);
      answers.complete &= !caps::kSilentStates.ExceededBy(answers.states.size());
    }
  }

  Answers answers;

 private:
  ReactionsByLabel reactions_;
  absl::flat_hash_set<TermId> seen_;
};

}  // namespace

Answers AnswersTo(std::string_view label, TermId from, bool weak, ReactionsByLabel reactions) {
  AnswerSet before(reactions);
  before.Add(from);
  if (weak) before.Saturate();
  if (weak && label == kSilentLabel) return before.answers;
  AnswerSet after(reactions);
  for (const TermId state : before.answers.states) after.AddTargets(state, label);
  if (weak) after.Saturate();
  after.answers.complete &= before.answers.complete;
  return after.answers;
}

}  // namespace cham
