// Prepares the scans that no hash index shortens, for the case that they turn out long.

#ifndef CHAM_RUNTIME_PLAN_SCAN_PLANNER_H_
#define CHAM_RUNTIME_PLAN_SCAN_PLANNER_H_

#include <optional>
#include <vector>

#include "runtime/plan/plans.h"
#include "runtime/plan/query.h"

namespace cham {

// The comparisons of integers among the tests of `scan`, which binds the variables `own`. Nothing
// if none of them depends on the row. The prefilter's index is for the caller to make, from
// `columns`.
std::optional<Prefilter> PlanPrefilter(const PlanNode& scan, const VariableSet& own,
                                       std::vector<Expr>& columns);

// Gives `inputs` to each scan in `nodes` whose failure may hold for other rows than those bound.
void FindScanInputs(const Query& query, std::vector<PlanNode>& nodes);

}  // namespace cham

#endif  // CHAM_RUNTIME_PLAN_SCAN_PLANNER_H_
