// Symmetry reduction that saves `explore` from trying a rule on each of many identical molecules.

#ifndef CHAM_RUNTIME_MACHINE_IDENTICAL_MOLECULES_H_
#define CHAM_RUNTIME_MACHINE_IDENTICAL_MOLECULES_H_

#include "runtime/machine/snapshots.h"
#include "runtime/machine/workspace.h"

namespace cham {

// Where there are more copies of a molecule, or of a subtree with its molecules, than any
// rule takes, marks the further ones as spare. Swapping copies maps the configuration to itself,
// and maps any match to one without spare rows. Requires a state that has just been loaded.
void MarkSpares(Workspace& workspace, Snapshots& snapshots);

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_IDENTICAL_MOLECULES_H_
