// The configurations that verdicts speak of.

#ifndef CHAM_VERIFIER_CONCRETE_WELL_FORMED_H_
#define CHAM_VERIFIER_CONCRETE_WELL_FORMED_H_

#include "runtime/term/term_table.h"

namespace cham {

// Whether each bound name lies under its one binder, each active tag has a leaf and one molecule,
// and each node below the root has a child. Recurses, so it is for small configurations.
bool IsWellFormed(const TermTable& terms, TermId configuration);

}  // namespace cham

#endif  // CHAM_VERIFIER_CONCRETE_WELL_FORMED_H_
