// Tags that keep their numbers from one step to the next, so that a reader can follow them.

#ifndef CHAM_RUNTIME_STEP_TAGS_H_
#define CHAM_RUNTIME_STEP_TAGS_H_

#include <vector>

#include "runtime/machine/machine.h"
#include "runtime/term/term_table.h"

namespace cham {

// The new number of each tag. Those beyond its end become inactive.
using Retagging = std::vector<Value>;

TermId Retag(TermTable& terms, TermId term, const Retagging& numbers);

// A snapshot in which tags have the numbers that they were loaded with, as far as numbering from 1
// without gaps allows. `numbers` gets what has become of each.
TermId SnapshotWithOldTags(Machine& machine, TermTable& terms, Retagging& numbers);

}  // namespace cham

#endif  // CHAM_RUNTIME_STEP_TAGS_H_
