#include "verifier/joining/joiner.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "verifier/caps.h"

namespace cham {
namespace {

// The states that structural steps reach from a root, each with the path to it.
class ReductSet {
 public:
  ReductSet(Stepper& stepper, const SymbolicTerms& terms, const SymbolicState& root,
            const Cap& max_states)
      : stepper_(stepper), terms_(terms), max_states_(max_states) {
    Add(root, 0, 0);
  }

  size_t size() const { return members_.size(); }
  const SymbolicState& operator[](size_t i) const { return members_[i].state; }

  // Follows first steps to the end, which is all that most peaks need. Returns that end.
  size_t FollowFirstSteps() {
    size_t at = 0;
    while (!max_states_.ReachedBy(size())) {
      const std::optional<SymbolicStep>& step = stepper_.FirstStep((*this)[at]);
      if (!step || !Add(step->result, at, step->rule)) break;
      at = size() - 1;
    }
    return at;
  }

  // Adds the successors of one more member. False if there is none, or the set is full.
  bool Expand() {
    if (expanded_ == size() || max_states_.ReachedBy(size())) return false;
    const size_t from = expanded_++;
    for (const SymbolicStep& step : stepper_.Steps((*this)[from], kStructural))
      Add(step.result, from, step.rule);
    return true;
  }

  std::optional<size_t> Find(const SymbolicState& state) const {
    const auto alike = by_outline_.find(terms_[state.solution].outline);
    if (alike == by_outline_.end()) return std::nullopt;
    auto found = absl::c_find_if(alike->second, [&](size_t i) { return (*this)[i] == state; });
    if (found == alike->second.end())
      found = absl::c_find_if(alike->second,
                              [&](size_t i) { return stepper_.Same((*this)[i], state); });
    return found == alike->second.end() ? std::nullopt : std::optional(*found);
  }

  std::vector<size_t> RulesTo(size_t member) const {
    std::vector<size_t> rules;
    for (; member != 0; member = members_[member].parent) rules.push_back(members_[member].rule);
    absl::c_reverse(rules);
    return rules;
  }

 private:
  struct Member {
    SymbolicState state;
    size_t parent;
    size_t rule;
  };

  bool Add(const SymbolicState& state, size_t parent, size_t rule) {
    std::vector<size_t>& alike = by_outline_[terms_[state.solution].outline];
    if (absl::c_any_of(alike, [&](size_t i) { return (*this)[i] == state; })) return false;
    alike.push_back(size());
    members_.push_back({state, parent, rule});
    return true;
  }

  Stepper& stepper_;
  const SymbolicTerms& terms_;
  Cap max_states_;
  std::deque<Member> members_;
  absl::flat_hash_map<uint64_t, std::vector<size_t>> by_outline_;
  size_t expanded_ = 0;
};

// One attempt at a diagram, under fixed facts.
class DiagramSearch {
 public:
  DiagramSearch(Theory& theory, Stepper& stepper, const SymbolicStep& left,
                const SymbolicStep& right, const Cap& max_states)
      : theory_(theory),
        stepper_(stepper),
        right_step_(right),
        max_states_(max_states),
        left_(stepper, theory.terms, left.result, max_states),
        right_(stepper, theory.terms, right.result, max_states) {}

  std::pair<Closure, Valley> Search(Closure wanted) && {
    // Implicit collapses of the tree are steps too, so no join is then known to be strong.
    const bool counts_steps = theory_.regime != TreeRegime::kCollapsing;
    const bool structural = theory_.cham.rules[right_step_.rule].structural();
    if (!counts_steps) wanted = std::min(wanted, Closure::kJoined);
    if (wanted < Closure::kStrong) {
      left_.FollowFirstSteps();
      right_.FollowFirstSteps();
    }
    Closure closure = Closure::kOpen;
    // Testing for a join costs more than expanding, so the sets double between tests.
    for (bool growing = true;; growing = Grow()) {
      closure = structural ? Join(wanted) : Commute();
      if (closure >= wanted || !growing || theory_.watchdog.stopped()) break;
    }
    if (closure == Closure::kOpen && !structural) closure = CommuteLate();
    return {counts_steps ? closure : std::min(closure, Closure::kJoined), std::move(valley_)};
  }

 private:
  bool Grow() {
    const size_t before = left_.size() + right_.size();
    while (left_.size() + right_.size() < 2 * before) {
      const bool left_grew = left_.Expand();
      if (!right_.Expand() && !left_grew) return false;
    }
    return true;
  }

  Closure Join(Closure wanted) {
    if (!Meet()) return Closure::kOpen;
    const bool strong = left_[0] == right_[0] ||
                        (wanted == Closure::kStrong && ReachesNeighbour(left_, right_[0]) &&
                         ReachesNeighbour(right_, left_[0]));
    return strong ? Closure::kStrong : Closure::kJoined;
  }

  bool Meet() {
    for (size_t i = 0; i < left_.size(); ++i) {
      if (const std::optional<size_t> j = right_.Find(left_[i])) {
        valley_ = {{left_.RulesTo(i), right_.RulesTo(*j)}, left_[i]};
        return true;
      }
    }
    return false;
  }

  // Whether the set has `state`, or what one step makes of it.
  bool ReachesNeighbour(const ReductSet& reducts, const SymbolicState& state) {
    return reducts.Find(state) ||
           absl::c_any_of(stepper_.Steps(state, kStructural), [&](const SymbolicStep& step) {
             return !step.repeated && reducts.Find(step.result);
           });
  }

  bool Answers(const SymbolicStep& reaction) const {
    SymbolicTerms& terms = theory_.terms;
    if (!reaction.label || !right_step_.label) return !reaction.label && !right_step_.label;
    return terms[*reaction.label].sort == terms[*right_step_.label].sort &&
           stepper_.facts().Decide(terms.Equal(*reaction.label, *right_step_.label)) ==
               terms.Truth(true);
  }

  Closure Commute() {
    for (size_t i = 0; i < left_.size(); ++i) {
      for (const SymbolicStep& reaction : stepper_.Steps(left_[i], kReaction)) {
        // After a removal the tree may still have to collapse, and here no step may follow.
        const bool unsettled =
            theory_.regime == TreeRegime::kCollapsing && theory_.traits[reaction.rule].removes;
        const std::optional<size_t> j =
            Answers(reaction) && !unsettled ? right_.Find(reaction.result) : std::nullopt;
        if (!j) continue;
        valley_ = {{left_.RulesTo(i), right_.RulesTo(*j)}, reaction.result};
        valley_.rules[0].push_back(reaction.rule);
        return i == 0 ? Closure::kStrong : Closure::kJoined;
      }
    }
    return Closure::kOpen;
  }

  Closure CommuteLate() {
    size_t seen = 0;
    for (size_t i = 0; i < left_.size(); ++i) {
      for (const SymbolicStep& reaction : stepper_.Steps(left_[i], kReaction)) {
        if (!Answers(reaction) || (caps::kLateStates * max_states_.value).ExceededBy(seen))
          continue;
        ReductSet after(stepper_, theory_.terms, reaction.result, max_states_);
        const size_t end = after.FollowFirstSteps();
        seen += after.size();
        const std::optional<size_t> j = right_.Find(after[end]);
        if (!j) continue;
        valley_ = {{left_.RulesTo(i), right_.RulesTo(*j)}, after[end]};
        valley_.rules[0].push_back(reaction.rule);
        absl::c_copy(after.RulesTo(end), std::back_inserter(valley_.rules[0]));
        return Closure::kLate;
      }
    }
    return Closure::kOpen;
  }

  Theory& theory_;
  Stepper& stepper_;
  const SymbolicStep& right_step_;
  Cap max_states_;
  ReductSet left_;
  ReductSet right_;
  Valley valley_;
};

}  // namespace

std::vector<ClosedCase> Joiner::Close(const PeakCase& peak, bool top, Closure wanted) {
  if (!peak.steps) return {{peak}};
  const Budget queries(theory_.solver.effort(), caps::kJoinQueries);
  if (peak.facts.empty()) {
    std::unique_ptr<Stepper>& stepper = shared_steppers_[top ? 1 : 0];
    if (stepper == nullptr)
      stepper = std::make_unique<Stepper>(theory_, rule_index_, peak.facts, top);
    auto [closure, valley] =
        DiagramSearch(theory_, *stepper, peak.steps->at(0), peak.steps->at(1), max_states_)
            .Search(wanted);
    if (closure >= wanted || !stepper->open_condition())
      return {{peak, closure, std::move(valley)}};
  }
  std::vector<ClosedCase> cases;
  Close(peak, top, wanted, 0, cases);
  return cases;
}

Closure Joiner::Close(const PeakCase& peak, bool top, Closure wanted, int splits,
                      std::vector<ClosedCase>& cases) {
  Stepper stepper(theory_, rule_index_, peak.facts, top);
  auto [closure, valley] =
      DiagramSearch(theory_, stepper, peak.steps->at(0), peak.steps->at(1), max_states_)
          .Search(wanted);
  const size_t first = cases.size();
  if (closure < wanted && stepper.open_condition() && !caps::kCaseSplits.ReachedBy(splits)) {
    Closure worst = Closure::kVacuous;
    for (const Term condition :
         {*stepper.open_condition(), theory_.terms.Not(*stepper.open_condition())}) {
      PeakCase narrowed = peak;
      narrowed.facts.Assume(condition);
      if (narrowed.facts.Contradictory()) continue;
      worst = std::min(worst, Close(narrowed, top, wanted, splits + 1, cases));
      if (worst <= closure) break;
    }
    // An open subcase is kept, since its facts point to a counterexample.
    if (worst > closure || closure == Closure::kOpen) return worst;
    cases.erase(cases.begin() + static_cast<ptrdiff_t>(first), cases.end());
  }
  cases.push_back({peak, closure, std::move(valley)});
  return closure;
}

bool Joiner::Returns(const PeakCase& applied, bool top) {
  if (!applied.steps) return false;
  const Budget queries(theory_.solver.effort(), caps::kJoinQueries);
  Stepper stepper(theory_, rule_index_, applied.facts, top);
  ReductSet reducts(stepper, theory_.terms, applied.steps->at(0).result, caps::kJoinStates);
  while (!reducts.Find(applied.start)) {
    if (!reducts.Expand()) return false;
  }
  return true;
}

bool Joiner::Recurs(const PeakCase& applied, const SymbolicRule& rule) {
  if (!applied.steps || !SymbolicRuleIndex::Admits(theory_.traits[rule.index])) return false;
  const Budget queries(theory_.solver.effort(), caps::kJoinQueries);
  Stepper stepper(theory_, rule_index_, applied.facts, rule.written->top);
  ReductSet reducts(stepper, theory_.terms, applied.steps->at(0).result, caps::kJoinStates);
  for (size_t i = 0; i < reducts.size(); ++i) {
    if (stepper.CanApply(rule, reducts[i])) return true;
    reducts.Expand();
  }
  return false;
}

}  // namespace cham
