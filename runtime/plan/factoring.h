// Finds the molecules whose solutions can stay factored, and rewrites the rules that touch them.
//
// A product of n solutions of two alternatives each has 2^n members. Where it goes into a frozen
// solution, and the rules only join such solutions, multiply them, filter them or pick one member,
// nobody needs that list. The machine then holds the solution as one term, in which products and
// filters stand unevaluated. Databases call this a factorised representation.

#ifndef CHAM_RUNTIME_PLAN_FACTORING_H_
#define CHAM_RUNTIME_PLAN_FACTORING_H_

#include <optional>
#include <vector>

#include "runtime/plan/plans.h"

namespace cham {

struct Factoring {
  std::vector<SymbolId> symbols;
  // In these, such a solution is a value of the internal sort, and the ops kFactored, kExpand,
  // kEmpty, kImage and kMember work on it.
  std::vector<Rule> rules;
  std::vector<Filter> filters;
};

// Nothing if the cham has no such molecule, or if any rule looks into one in another way.
std::optional<Factoring> FactorProducts(const Cham& cham);

}  // namespace cham

#endif  // CHAM_RUNTIME_PLAN_FACTORING_H_
