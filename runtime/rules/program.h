// A cham, with the terms that it is to work on.

#ifndef CHAM_RUNTIME_RULES_PROGRAM_H_
#define CHAM_RUNTIME_RULES_PROGRAM_H_

#include <optional>
#include <utility>
#include <vector>

#include "runtime/rules/cham.h"
#include "runtime/rules/definitions.h"
#include "runtime/term/term_table.h"

namespace cham {

struct Program {
  explicit Program(Cham rules) : cham(std::move(rules)), terms(cham.signature) {}

  Cham cham;
  TermTable terms;
  std::vector<Definition> definitions;
  // The first configuration, if the input gave one.
  std::optional<TermId> initial;
};

// Both require `program.cham.start`.
TermId StartConfiguration(Program& program, TermId process);
// The process that starts as `configuration`, if there is one.
std::optional<TermId> ProcessOf(Program& program, TermId configuration);

}  // namespace cham

#endif  // CHAM_RUNTIME_RULES_PROGRAM_H_
