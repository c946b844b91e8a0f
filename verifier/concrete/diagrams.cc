#include "verifier/concrete/diagrams.h"

namespace cham {
namespace {

// kRefuted needs that nothing was left unseen.
Verdict Joins(StepGraph& graph, TermId left, TermId right) {
  const Descendants& below_left = graph.Below(left);
  const Descendants& below_right = graph.Below(right);
  if (below_left.Meets(below_right)) return Verdict::kProved;
  return below_left.complete && below_right.complete ? Verdict::kRefuted : Verdict::kUnknown;
}

Verdict Commutes(StepGraph& graph, Property property, TermId heated, const ConcreteStep& reaction) {
  const Descendants& below_heated = graph.Below(heated);
  const Descendants& below_reacted = graph.Below(reaction.result);
  bool complete = below_heated.complete && below_reacted.complete;
  for (const TermId member : below_heated.members) {
    const std::vector<ConcreteStep>* reactions = graph.Steps(member, kReaction);
    if (reactions == nullptr) return Verdict::kUnknown;
    for (const ConcreteStep& later : *reactions) {
      if (!graph.SameLabel(later, reaction)) continue;
      if (below_reacted.Contains(later.result)) return Verdict::kProved;
      if (property == kCoherence) continue;
      const Verdict joined = Joins(graph, later.result, reaction.result);
      if (joined == Verdict::kProved) return joined;
      complete &= joined == Verdict::kRefuted;
    }
  }
  return complete ? Verdict::kRefuted : Verdict::kUnknown;
}

std::optional<Counterexample> TwoNormalForms(StepGraph& graph, TermId configuration) {
  const Descendants& below = graph.Below(configuration);
  std::optional<TermId> first;
  for (const TermId member : below.members) {
    const std::vector<ConcreteStep>* steps = graph.Steps(member, kStructural);
    if (steps == nullptr || !steps->empty()) continue;
    if (first) return Counterexample{configuration, below.PathTo(*first), below.PathTo(member)};
    first = member;
  }
  return std::nullopt;
}

}  // namespace

DiagramCheck CheckDiagrams(StepGraph& graph, Property property, TermId configuration) {
  if (property == kConfluence) {
    if (auto counterexample = TwoNormalForms(graph, configuration)) return {false, counterexample};
  }
  const std::vector<ConcreteStep>* lefts = graph.Steps(configuration, kStructural);
  const std::vector<ConcreteStep>* rights =
      graph.Steps(configuration, property == kConfluence ? kStructural : kReaction);
  if (lefts == nullptr || rights == nullptr) return {.closes = false};

  DiagramCheck check;
  for (const ConcreteStep& left : *lefts) {
    for (const ConcreteStep& right : *rights) {
      const Verdict verdict = property == kConfluence
                                  ? Joins(graph, left.result, right.result)
                                  : Commutes(graph, property, left.result, right);
      if (verdict == Verdict::kRefuted)
        return {false, Counterexample{configuration, {left}, {right}}};
      check.closes &= verdict == Verdict::kProved;
    }
  }
  return check;
}

}  // namespace cham
