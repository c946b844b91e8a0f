// The product of two solutions, each of which lists alternatives.

#ifndef CHAM_RUNTIME_TERM_SOLUTION_PRODUCT_H_
#define CHAM_RUNTIME_TERM_SOLUTION_PRODUCT_H_

#include <cstddef>
#include <optional>
#include <span>

#include "runtime/term/term_table.h"

namespace cham {

// The pairs that one product may try. A fold of products can double at each step.
inline constexpr size_t kMaxCombinedPairs = 1'000'000;

// Merges molecules with the same constructor, argument by argument: solutions are joined, terms of
// a sort with an `ac` operator are multiplied by it, and any others must be equal. Requires at
// least one molecule.
std::optional<TermId> MergeMolecules(TermTable& terms, std::span<const Value> molecules);

// The molecules that pairs merge to, with one from each side. It is associative and commutative.
TermId Combine(TermTable& terms, TermId left, TermId right);

}  // namespace cham

#endif  // CHAM_RUNTIME_TERM_SOLUTION_PRODUCT_H_
