#include "tests/runtime/lts/definitions.h"

#include <algorithm>
#include <map>
#include <set>
#include <sstream>
#include <utility>

#include "runtime/lts/graph.h"

namespace cham {
namespace {

constexpr StateSet Only(StateId state) { return StateSet{1} << state; }

StateSet After(const Lts& lts, StateSet from, const std::string& label) {
  StateSet to = 0;
  for (const Transition& step : lts.transitions) {
    if ((from & Only(step.source)) != 0 && lts.labels[step.label] == label) to |= Only(step.target);
  }
  return to;
}

StateSet Silently(const Lts& lts, StateSet from) {
  const StateSet more = from | After(lts, from, "tau");
  return more == from ? from : Silently(lts, more);
}

StateSet WeaklyAfter(const Lts& lts, StateSet from, const std::string& label) {
  from = Silently(lts, from);
  return label == "tau" ? from : Silently(lts, After(lts, from, label));
}

bool HaveTheSameTraces(const Lts& lts, StateSet left, StateSet right, bool weak,
                       std::set<std::pair<StateSet, StateSet>>& assumed) {
  if (left == 0 || right == 0) return left == right;
  if (!assumed.emplace(left, right).second) return true;
  const auto after = weak ? WeaklyAfter : After;
  return std::ranges::all_of(lts.labels, [&](const std::string& label) {
    return HaveTheSameTraces(lts, after(lts, left, label), after(lts, right, label), weak, assumed);
  });
}

bool CanAnswer(const Lts& lts, const std::vector<StateSet>& related, Equivalence by,
               const Transition& step, StateId other) {
  const std::string& label = lts.labels[step.label];
  const StateSet goal = related[step.target];
  if (by == Equivalence::kStrong) return (After(lts, Only(other), label) & goal) != 0;
  if (by == Equivalence::kBranching) {
    const StateSet ready = Silently(lts, Only(other)) & related[step.source];
    return (label == "tau" && (Only(other) & goal) != 0) || (After(lts, ready, label) & goal) != 0;
  }
  const StateSet answers = WeaklyAfter(lts, Only(other), label);
  return (by == Equivalence::kBarbed && label != "tau" ? answers : answers & goal) != 0;
}

class Meaning {
 public:
  Meaning(const Lts& lts, const Formulas& formulas) : lts_(lts), formulas_(formulas) {}

  StateSet Of(FormulaId id) {
    const Formula& formula = formulas_[id];
    switch (formula.connective) {
      case Connective::kTrue:
        return all_;
      case Connective::kFalse:
        return 0;
      case Connective::kAnd:
        return Of(formula.operands[0]) & Of(formula.operands[1]);
      case Connective::kOr:
        return Of(formula.operands[0]) | Of(formula.operands[1]);
      case Connective::kDiamond:
      case Connective::kWeakDiamond:
        return CanReach(formula, Of(formula.operands[0]));
      case Connective::kBox:
      case Connective::kWeakBox:
        return all_ & ~CanReach(formula, ~Of(formula.operands[0]));
      default:
        return bound_.contains(id) ? bound_[id] : FixedPoint(id);
    }
  }

 private:
  StateSet FixedPoint(FormulaId id) {
    StateSet value = formulas_[id].connective == Connective::kGreatest ? all_ : 0;
    do {
      bound_[id] = value;
      value = Of(formulas_[id].operands[0]);
    } while (value != bound_[id]);
    bound_.erase(id);
    return value;
  }

  StateSet CanReach(const Formula& modality, StateSet goal) const {
    const bool strong =
        modality.connective == Connective::kDiamond || modality.connective == Connective::kBox;
    StateSet able = 0;
    for (StateId state = 0; state < lts_.states; ++state) {
      for (const std::string& label : modality.actions.empty() ? lts_.labels : modality.actions) {
        if (((strong ? After : WeaklyAfter)(lts_, Only(state), label) & goal) != 0) {
          able |= Only(state);
        }
      }
    }
    return able;
  }

  const Lts& lts_;
  const Formulas& formulas_;
  const StateSet all_ = Only(lts_.states) - 1;
  std::map<FormulaId, StateSet> bound_;
};

Transition RandomTransition(const Lts& lts, std::mt19937& random) {
  return {static_cast<StateId>(random() % lts.states), static_cast<LabelId>(random() % 4 % 3),
          static_cast<StateId>(random() % lts.states)};
}

}  // namespace

Lts RandomLts(std::mt19937& random, size_t most_states) {
  Lts lts{.states = 1, .labels = {"tau", "a", "b"}};
  for (const size_t states = 1 + random() % most_states; lts.states < states; ++lts.states) {
    lts.transitions.push_back(RandomTransition(lts, random));
    lts.transitions.back().target = lts.states;
  }
  for (size_t more = random() % (lts.states + 2); more > 0; --more) {
    lts.transitions.push_back(RandomTransition(lts, random));
  }
  SortTransitions(lts);
  return lts;
}

Lts Mutated(Lts lts, std::mt19937& random) {
  for (size_t edits = 1 + random() % 2; edits > 0 && !lts.transitions.empty(); --edits) {
    const size_t chosen = random() % lts.transitions.size();
    const Transition old = lts.transitions[chosen];
    const Transition other = lts.transitions[random() % lts.transitions.size()];
    const size_t kind = random() % 4;
    if (kind == 0) lts.transitions[chosen] = RandomTransition(lts, random);
    if (kind == 1) lts.transitions.push_back({old.source, old.label, other.target});
    if (kind < 2) continue;
    // A new target: a silent step before the old one, or a copy of it.
    const StateId added = lts.states++;
    lts.transitions[chosen].target = added;
    for (const Transition& step : std::vector(lts.transitions)) {
      if (kind == 3 && step.source == old.target) {
        lts.transitions.push_back({added, step.label, step.target});
      }
    }
    if (kind == 2) lts.transitions.push_back({added, 0, old.target});
  }
  SortTransitions(lts);
  return ReachablePart(lts, 0);
}

std::string AutText(const Lts& lts) {
  std::ostringstream text;
  WriteAut(lts, text);
  return text.str();
}

std::vector<StateSet> EquivalentByDefinition(const Lts& lts, Equivalence by) {
  std::vector<StateSet> related(lts.states, Only(lts.states) - 1);
  const auto part = [&](StateId left, StateId right) {
    related[left] &= ~Only(right);
    related[right] &= ~Only(left);
  };
  if (by == Equivalence::kTrace || by == Equivalence::kStrongTrace) {
    for (StateId left = 0; left < lts.states; ++left) {
      for (StateId right = 0; right < left; ++right) {
        std::set<std::pair<StateSet, StateSet>> assumed;
        if (!HaveTheSameTraces(lts, Only(left), Only(right), by == Equivalence::kTrace, assumed)) {
          part(left, right);
        }
      }
    }
    return related;
  }
  for (std::vector<StateSet> before; before != related;) {
    before = related;
    for (const Transition& step : lts.transitions) {
      for (StateId other = 0; other < lts.states; ++other) {
        if ((related[step.source] & Only(other)) != 0 &&
            !CanAnswer(lts, related, by, step, other)) {
          part(step.source, other);
        }
      }
    }
  }
  return related;
}

bool EquivalentByDefinition(const Lts& left, const Lts& right, Equivalence by) {
  return (EquivalentByDefinition(DisjointUnion(left, right), by)[0] & Only(left.states)) != 0;
}

StateSet MeaningByDefinition(const Lts& lts, const Formulas& formulas, FormulaId formula) {
  return Meaning(lts, formulas).Of(formula);
}

}  // namespace cham
