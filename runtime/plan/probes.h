// Compiles the arguments of a pattern into probes: the steps that test or bind one argument.

#ifndef CHAM_RUNTIME_PLAN_PROBES_H_
#define CHAM_RUNTIME_PLAN_PROBES_H_

#include <vector>

#include "runtime/plan/plans.h"

namespace cham {

// Compares the variables in `known`, and adds the others. Takes temporaries from `registers`.
std::vector<Probe> CompileProbes(const std::vector<Expr>& arguments, VariableSet& known,
                                 Register& registers);

// The index that lists the rows of the shape of `pattern` by `keys`, which are expressions over
// its variables. Equal shapes and keys give equal indexes, whatever their variables are called.
Index CompileIndex(const Expr& pattern, std::vector<Expr> keys, Register& registers);

}  // namespace cham

#endif  // CHAM_RUNTIME_PLAN_PROBES_H_
