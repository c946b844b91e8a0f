#include "verifier/concrete/counterexample_search.h"

#include <cassert>
#include <utility>
#include <vector>

#include "verifier/caps.h"

namespace cham {
namespace {

// kRefuted needs both sets of descendants to be complete.
Verdict Joins(StepGraph& graph, TermId left, TermId right) {
  const Descendants& from_left = graph.DescendantsOf(left);
  const Descendants& from_right = graph.DescendantsOf(right);
  if (from_left.Meets(from_right)) return Verdict::kProved;
  return from_left.complete && from_right.complete ? Verdict::kRefuted : Verdict::kUnknown;
}

Verdict Commutes(StepGraph& graph, Property property, TermId heated, const ConcreteStep& reaction) {
  const Descendants& from_heated = graph.DescendantsOf(heated);
  const Descendants& from_reacted = graph.DescendantsOf(reaction.result);
  bool complete = from_heated.complete && from_reacted.complete;
  for (const TermId member : from_heated.members) {
    const std::vector<ConcreteStep>* reactions = graph.Steps(member, kReaction);
    if (reactions == nullptr) return Verdict::kUnknown;
    for (const ConcreteStep& later : *reactions) {
      if (!graph.SameLabel(later, reaction)) continue;
      if (from_reacted.Contains(later.result)) return Verdict::kProved;
      if (property == kCoherence) continue;
      const Verdict joined = Joins(graph, later.result, reaction.result);
      if (joined == Verdict::kProved) return joined;
      complete &= joined == Verdict::kRefuted;
    }
  }
  return complete ? Verdict::kRefuted : Verdict::kUnknown;
}

// The way to a normal form that begins with `first`, if a short one turns up.
std::optional<Path> PathToNormalForm(StepGraph& graph, const ConcreteStep& first,
                                     const Cap& bound) {
  for (Path path = {first}; !bound.ExceededBy(path.size());) {
    const std::vector<ConcreteStep>* steps = graph.Steps(path.back().result, kStructural);
    if (steps == nullptr) break;
    if (steps->empty()) return path;
    path.push_back((*steps)[path.size() % steps->size()]);
  }
  return std::nullopt;
}

std::optional<Counterexample> FailingPeak(StepGraph& graph, Property property, TermId configuration,
                                          const std::vector<ConcreteStep>& lefts,
                                          const std::vector<ConcreteStep>& rights) {
  const uint64_t before = graph.effort();
  for (const ConcreteStep& left : lefts) {
    // Only a complete set of descendants can show that the diagram does not close.
    if (rights.empty() || caps::kPeakEffort.ExceededBy(graph.effort() - before) ||
        !graph.DescendantsOf(left.result).complete)
      continue;
    for (const ConcreteStep& right : rights) {
      const Verdict verdict = property == kConfluence
                                  ? Joins(graph, left.result, right.result)
                                  : Commutes(graph, property, left.result, right);
      if (verdict == Verdict::kRefuted) return Counterexample{configuration, {left}, {right}};
    }
  }
  return std::nullopt;
}

// Two different normal forms refute confluence. A search is needed only if a step leads to none.
std::optional<Counterexample> FailingFork(StepGraph& graph, TermId configuration,
                                          const std::vector<ConcreteStep>& steps,
                                          const Cap& bound) {
  std::optional<Path> known;
  bool all_end = true;
  for (const ConcreteStep& step : steps) {
    std::optional<Path> path = PathToNormalForm(graph, step, bound);
    all_end &= path.has_value();
    if (path && known && path->back().result != known->back().result)
      return Counterexample{configuration, *known, *path};
    if (!known) known = std::move(path);
  }
  if (all_end) return std::nullopt;
  // A cycle can hide a second normal form from every single peak.
  const Descendants& descendants = graph.DescendantsOf(configuration);
  std::vector<Path> ways;
  for (const TermId member : descendants.members) {
    const std::vector<ConcreteStep>* further = graph.Steps(member, kStructural);
    if (further != nullptr && further->empty()) ways.push_back(descendants.PathTo(member));
    if (ways.size() == 2) return Counterexample{configuration, ways[0], ways[1]};
  }
  return FailingPeak(graph, kConfluence, configuration, steps, steps);
}

}  // namespace

std::optional<Counterexample> FailingDiagram(StepGraph& graph, Property property,
                                             TermId configuration, const Cap& max_descendants) {
  assert(property == kConfluence || property == kCoherence || property == kViryCoherence);
  graph.Restart(max_descendants);
  const std::vector<ConcreteStep>* heatings = graph.Steps(configuration, kStructural);
  if (heatings == nullptr || heatings->empty()) return std::nullopt;
  if (property == kConfluence) return FailingFork(graph, configuration, *heatings, max_descendants);
  const std::vector<ConcreteStep>* reactions = graph.Steps(configuration, kReaction);
  return reactions == nullptr ? std::nullopt
                              : FailingPeak(graph, property, configuration, *heatings, *reactions);
}

}  // namespace cham
