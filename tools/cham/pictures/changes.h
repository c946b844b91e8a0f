// What one step did, found by comparing the configurations on its two sides. The machine's fast
// paths keep no record of it, and a comparison suits every rule.

#ifndef CHAM_TOOLS_CHAM_PICTURES_CHANGES_H_
#define CHAM_TOOLS_CHAM_PICTURES_CHANGES_H_

#include "runtime/term/term_table.h"
#include "tools/cham/pictures/scene.h"

namespace cham {

// Sets the mark of every piece. Requires that a tag or a name means the same in both scenes.
void MarkChanges(TermTable& terms, Scene& before, Scene& after);

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_PICTURES_CHANGES_H_
