// Outlining moves parts of a large term into functions of their own, and leaves calls of those.
// Rules then stay small enough for code to recurse over them, whatever data they spell out.

#ifndef CHAM_RUNTIME_SYNTAX_CHAM_OUTLINING_H_
#define CHAM_RUNTIME_SYNTAX_CHAM_OUTLINING_H_

#include <vector>

#include "absl/status/statusor.h"
#include "runtime/rules/cham.h"
#include "runtime/syntax/cham/sort_checker.h"

namespace cham {

// The term that the nodes spell, unless it is deeper than kMaxRuleDepth.
absl::StatusOr<Expr> Nested(const std::vector<SortedNode>& nodes);

// Adds to `functions`. A pattern keeps its head, and the parts that have variables.
absl::StatusOr<std::vector<SortedNode>> Outlined(const Signature& signature,
                                                 const std::vector<SortedNode>& nodes,
                                                 bool is_pattern, std::vector<Function>& functions);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_CHAM_OUTLINING_H_
