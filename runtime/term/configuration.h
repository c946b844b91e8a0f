// A configuration `T ⊢ S` as one term. Where the tree is the bare root, it is just the solution.
//
// In a well-formed configuration the leaves carry the tags 1 to n, and no two molecules share an
// active tag.

#ifndef CHAM_RUNTIME_TERM_CONFIGURATION_H_
#define CHAM_RUNTIME_TERM_CONFIGURATION_H_

#include "runtime/term/term_table.h"

namespace cham {

inline TermId MakeConfiguration(TermTable& terms, TermId tree, TermId solution) {
  const bool bare = tree == kNoTerm || terms.arity(tree) == 0;
  return bare ? solution : terms.Make(kConfigurationSymbol, {tree, solution});
}

inline TermId SolutionOf(const TermTable& terms, TermId configuration) {
  return terms.head(configuration) == kConfigurationSymbol ? terms.child(configuration, 1)
                                                           : configuration;
}

// kNoTerm for the bare root.
inline TermId TreeOf(const TermTable& terms, TermId configuration) {
  return terms.head(configuration) == kConfigurationSymbol ? terms.child(configuration, 0)
                                                           : kNoTerm;
}

}  // namespace cham

#endif  // CHAM_RUNTIME_TERM_CONFIGURATION_H_
