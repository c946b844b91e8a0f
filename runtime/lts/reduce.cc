#include "runtime/lts/reduce.h"

#include <algorithm>
#include <utility>

#include "runtime/lts/bisimulation.h"
#include "runtime/lts/graph.h"

namespace cham {
namespace {

// Drops the loops that have the label `inert`.
Quotient Merge(const Lts& lts, std::vector<StateId> class_of, LabelId inert) {
  Lts merged{.states = std::ranges::max(class_of) + size_t{1}, .labels = lts.labels};
  merged.transitions.reserve(lts.transitions.size());
  for (const auto [source, label, target] : lts.transitions) {
    if (label == inert && class_of[source] == class_of[target]) continue;
    merged.transitions.push_back({class_of[source], label, class_of[target]});
  }
  SortTransitions(merged);
  return {std::move(merged), std::move(class_of)};
}

Quotient MergeFurther(Quotient first, const Partition& partition) {
  Quotient second = Merge(first.lts, partition.blocks_by_state(), SilentLabel(first.lts));
  for (StateId& state : first.class_of) state = second.class_of[state];
  return {std::move(second.lts), std::move(first.class_of)};
}

}  // namespace

Quotient ContractSilentCycles(const Lts& lts) {
  const LabelId silent = SilentLabel(lts);
  return Merge(lts, Components(Successors(lts), silent), silent);
}

Lts Saturate(const Lts& lts, Watchdog& watchdog) {
  const LabelId silent = SilentLabel(lts);
  const Successors successors(lts);
  SilentClosure closure(successors, silent);
  Lts weak{.states = lts.states, .labels = lts.labels};
  for (StateId state = 0; state < lts.states && !watchdog.stopped(); ++state) {
    std::vector<std::pair<LabelId, StateId>> steps;
    if (silent != kNoLabel) steps.emplace_back(silent, state);
    for (const StateId middle : closure.Of({state})) {
      for (const Transition& step : successors.Of(middle)) {
        if (step.label != silent) steps.emplace_back(step.label, step.target);
      }
    }
    std::ranges::sort(steps);
    watchdog.Tick(std::ssize(steps));
    for (auto step = steps.begin(); step != steps.end() && !watchdog.stopped();) {
      const LabelId label = step->first;
      std::vector<StateId> targets;
      for (; step != steps.end() && step->first == label; ++step) targets.push_back(step->second);
      targets = closure.Of(targets);
      std::ranges::sort(targets);
      for (const StateId target : targets) weak.transitions.push_back({state, label, target});
      watchdog.Tick(std::ssize(targets));
      // Refining the result takes about four times its size again.
      const size_t count = weak.transitions.size();
      if (count > kMaxTransitions ||
          5 * count * sizeof(Transition) > watchdog.limits().max_memory_bytes) {
        watchdog.Halt(Stop::kMaxMemory);
      }
    }
  }
  if (watchdog.stopped()) weak.transitions = {};
  return weak;
}

Quotient QuotientBy(const Lts& lts, Bisimilarity by, Watchdog& watchdog) {
  if (by == Bisimilarity::kStrong || SilentLabel(lts) == kNoLabel) {
    return Merge(lts, StrongPartition(lts, watchdog).blocks_by_state(), kNoLabel);
  }
  Quotient acyclic = ContractSilentCycles(lts);
  const Partition branching = BranchingPartition(acyclic.lts, watchdog);
  Quotient reduced = MergeFurther(std::move(acyclic), branching);
  if (by == Bisimilarity::kBranching) return reduced;
  const Partition weak = StrongPartition(Saturate(reduced.lts, watchdog), watchdog);
  return MergeFurther(std::move(reduced), weak);
}

std::optional<Lts> Reduce(const Lts& lts, Bisimilarity by, Watchdog& watchdog) {
  const Quotient quotient = QuotientBy(lts, by, watchdog);
  if (watchdog.stopped()) return std::nullopt;
  return ReachablePart(quotient.lts, quotient.class_of[0]);
}

}  // namespace cham
