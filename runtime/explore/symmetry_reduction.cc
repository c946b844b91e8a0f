#include "runtime/explore/symmetry_reduction.h"

#include <utility>

#include "runtime/term/canonical.h"

namespace cham {

StateId SymmetryReduction::StateOf(MarkingView marking, StateId next) {
  if (!places_.has_symmetries()) return next;
  if (records_.empty()) {
    Marking earlier;
    for (MarkingTable::Record at = 0; at != table_.end(); at = table_.After(at)) {
      table_.Read(at, earlier);
      Enter(earlier, table_.StateOf(at));
      records_.push_back(at);
    }
  }
  return Enter(marking, next);
}

void SymmetryReduction::Represent(StateId state, MarkingTable::Record record) {
  if (!places_.has_symmetries()) return;
  if (state == records_.size()) records_.push_back(record);
  records_[state] = record;
}

StateId SymmetryReduction::Enter(MarkingView marking, StateId next) {
  const auto [form, invariant] = labeller_.Label(marking);
  const MarkingTable::Key key = forms_.MakeKey(form);
  if (const std::optional<StateId> known = forms_.Find(key)) return *known;
  StateId state = next;
  if (invariant) {
    if (const auto [entry, is_new] = by_invariant_.try_emplace(*invariant, next); !is_new) {
      if (const StateId first = std::exchange(entry->second, kCanonicalised);
          first != kCanonicalised) {
        Marking earlier;
        table_.Read(records_[first], earlier);
        CanonicalState(earlier, first);
      }
      state = CanonicalState(marking, next);
    }
  }
  if (state == has_ties_.size()) has_ties_.push_back(invariant.has_value());
  forms_.Add(key, state);
  return state;
}

StateId SymmetryReduction::CanonicalState(MarkingView marking, StateId state) {
  const TermId form = Canonical(terms_, flattening_.NestState(terms_, places_.Assemble(marking)));
  return by_canonical_form_.try_emplace(form, state).first->second;
}

}  // namespace cham
