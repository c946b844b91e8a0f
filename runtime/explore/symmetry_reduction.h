// Symmetry reduction: markings that differ only by a renaming of private names are one state.
//
// A marking whose form is known is of that state, and one with a new form is a new state if the
// labeller broke no tie. Otherwise it is new if its invariant is. Only what is left after that is
// nested into a term, and compared by its canonical form.

#ifndef CHAM_RUNTIME_EXPLORE_SYMMETRY_REDUCTION_H_
#define CHAM_RUNTIME_EXPLORE_SYMMETRY_REDUCTION_H_

#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "runtime/base/flat_array.h"
#include "runtime/explore/marking_labeller.h"
#include "runtime/explore/marking_table.h"
#include "runtime/lts/graph.h"

namespace cham {

class SymmetryReduction {
 public:
  SymmetryReduction(TermTable& terms, const Flattening& flattening, Places& places,
                    const NamePatterns& patterns, const MarkingTable& table)
      : terms_(terms),
        flattening_(flattening),
        places_(places),
        table_(table),
        labeller_(places, patterns) {}

  // Requires a marking that the table lacks. Gives `next` if the state is new too. Once there are
  // symmetries, the patterns must be up to date.
  StateId StateOf(MarkingView marking, StateId next);
  // Says which marking stands for a state from now on. It must be called for each new state.
  void Represent(StateId state, MarkingTable::Record record);
  // The record of that marking. `from` may be that of an earlier state, to search from.
  MarkingTable::Record RecordOf(StateId state, MarkingTable::Record from) const {
    return state < records_.size() ? records_[state] : table_.FirstOf(state, from);
  }
  // See MarkingLabeller. Valid until the next call.
  std::span<const PlaceInComponent> Components(StateId state, MarkingView marking) {
    if (records_.empty() || !has_ties_[state]) return {};
    return labeller_.Components(marking);
  }

 private:
  static constexpr StateId kCanonicalised = kNoState;

  StateId Enter(MarkingView marking, StateId next);
  StateId CanonicalState(MarkingView marking, StateId state);

  TermTable& terms_;
  const Flattening& flattening_;
  Places& places_;
  const MarkingTable& table_;
  MarkingLabeller labeller_;
  FlatArray<MarkingTable::Record> records_;  // By state, once there are symmetries.
  std::vector<bool> has_ties_;               // Likewise.
  MarkingTable forms_;
  // The only state of each invariant, until a second form comes.
  absl::flat_hash_map<uint64_t, StateId> by_invariant_;
  absl::flat_hash_map<TermId, StateId> by_canonical_form_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_SYMMETRY_REDUCTION_H_
