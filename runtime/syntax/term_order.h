// The order in which the members of a multiset are printed.

#ifndef CHAM_RUNTIME_SYNTAX_TERM_ORDER_H_
#define CHAM_RUNTIME_SYNTAX_TERM_ORDER_H_

#include <vector>

#include "runtime/term/term_table.h"

namespace cham {

// The arguments of an unordered term: by constructor as declared, numbers by value, names by
// spelling, and an inverse beside what it inverts.
std::vector<TermId> OrderedMembers(const TermTable& terms, TermId term);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_TERM_ORDER_H_
