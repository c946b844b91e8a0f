// Transition systems for Graphviz.

#ifndef CHAM_RUNTIME_LTS_DOT_H_
#define CHAM_RUNTIME_LTS_DOT_H_

#include <ostream>

#include "runtime/lts/lts.h"

namespace cham {

// The first state has a double border, and silent steps are dashed.
void WriteDot(const Lts& lts, std::ostream& out);

}  // namespace cham

#endif  // CHAM_RUNTIME_LTS_DOT_H_
