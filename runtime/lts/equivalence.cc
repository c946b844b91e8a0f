#include "runtime/lts/equivalence.h"

#include <utility>

#include "runtime/lts/bisimulation.h"
#include "runtime/lts/graph.h"
#include "runtime/lts/logic/checker.h"
#include "runtime/lts/logic/distinguish.h"
#include "runtime/lts/reduce.h"
#include "runtime/lts/traces.h"

namespace cham {
namespace {

// Two states of one system.
struct Rivals {
  Lts lts;
  StateId left = 0;
  StateId right = 0;

  void MoveTo(Quotient quotient) {
    *this = {std::move(quotient.lts), quotient.class_of[left], quotient.class_of[right]};
  }
};

// A visible step then shows that it can be taken, and nothing of what follows.
void CutVisibleSteps(Lts& lts) {
  const LabelId silent = SilentLabel(lts);
  const StateId end = lts.states++;
  for (Transition& step : lts.transitions) {
    if (step.label != silent) step.target = end;
  }
  SortTransitions(lts);
}

std::optional<Difference> DifferenceInSteps(Rivals rivals, Bisimilarity by, Watchdog& watchdog) {
  if (by != Bisimilarity::kStrong) {
    rivals.MoveTo(QuotientBy(rivals.lts, Bisimilarity::kBranching, watchdog));
    if (rivals.left == rivals.right) return std::nullopt;
  }
  if (by == Bisimilarity::kWeak) rivals.lts = Saturate(rivals.lts, watchdog);
  // The history of the quotient's own refinement is the cheaper to read a formula from.
  if (by == Bisimilarity::kBranching) rivals.MoveTo(ContractSilentCycles(rivals.lts));
  const Partition partition = by == Bisimilarity::kBranching
                                  ? BranchingPartition(rivals.lts, watchdog)
                                  : StrongPartition(rivals.lts, watchdog);
  if (watchdog.stopped() || partition.block(rivals.left) == partition.block(rivals.right)) {
    return std::nullopt;
  }
  Difference difference;
  difference.formula = Distinguish(rivals.lts, partition, by, rivals.left, rivals.right,
                                   difference.formulas, watchdog);
  return difference;
}

std::optional<Difference> DifferenceInTraces(Rivals rivals, bool weak, Watchdog& watchdog) {
  rivals.MoveTo(
      QuotientBy(rivals.lts, weak ? Bisimilarity::kBranching : Bisimilarity::kStrong, watchdog));
  const std::optional<TraceDifference> found = CompareTraces(
      rivals.lts, rivals.left, rivals.right, weak ? SilentLabel(rivals.lts) : kNoLabel, watchdog);
  if (!found) return std::nullopt;
  Difference difference{.formula = found->of_left ? Formulas::kTrue : Formulas::kFalse,
                        .left_has_trace = found->of_left};
  const Connective can = weak ? Connective::kWeakDiamond : Connective::kDiamond;
  const Connective must = weak ? Connective::kWeakBox : Connective::kBox;
  for (const LabelId label : found->trace) difference.trace.push_back(rivals.lts.labels[label]);
  for (size_t i = difference.trace.size(); i-- > 0;) {
    difference.formula = difference.formulas.Modal(found->of_left ? can : must,
                                                   {difference.trace[i]}, difference.formula);
  }
  return difference;
}

std::optional<Difference> UnconfirmedDifference(Rivals rivals, Equivalence by, Watchdog& watchdog) {
  switch (by) {
    case Equivalence::kStrong:
      return DifferenceInSteps(std::move(rivals), Bisimilarity::kStrong, watchdog);
    case Equivalence::kBranching:
      return DifferenceInSteps(std::move(rivals), Bisimilarity::kBranching, watchdog);
    case Equivalence::kBarbed:
      CutVisibleSteps(rivals.lts);
      [[fallthrough]];
    case Equivalence::kWeak:
      return DifferenceInSteps(std::move(rivals), Bisimilarity::kWeak, watchdog);
    default:
      return DifferenceInTraces(std::move(rivals), by == Equivalence::kTrace, watchdog);
  }
}

}  // namespace

absl::StatusOr<std::optional<Difference>> FindDifference(const Lts& left, const Lts& right,
                                                         Equivalence by, Watchdog& watchdog) {
  std::optional<Difference> difference = UnconfirmedDifference(
      {DisjointUnion(left, right), 0, static_cast<StateId>(left.states)}, by, watchdog);
  if (!difference) return difference;
  const auto holds = [&](const Lts& lts) {
    return Checker(lts, difference->formulas, watchdog).Holds(difference->formula, 0);
  };
  const bool confirmed = holds(left) && !holds(right);
  if (watchdog.stopped()) return std::optional<Difference>();
  if (confirmed) return difference;
  return absl::InternalError("cham: a bug: the formula that was found does not tell the two apart");
}

}  // namespace cham
