// Compiles the equations of a function into a decision tree, which looks at each part of the
// arguments once at most, and finds the first equation that applies.

#ifndef CHAM_RUNTIME_FUNCTIONS_MATCH_COMPILER_H_
#define CHAM_RUNTIME_FUNCTIONS_MATCH_COMPILER_H_

#include "runtime/functions/bytecode.h"
#include "runtime/term/term_table.h"

namespace cham::bytecode {

// Gives the procedure its code. Those that it calls are only added to the module.
void Compile(const Cham& cham, const TermTable& terms, Module& module, ProcedureId id);

}  // namespace cham::bytecode

#endif  // CHAM_RUNTIME_FUNCTIONS_MATCH_COMPILER_H_
