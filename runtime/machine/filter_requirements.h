// What a filter's guards ask of a member that is not known yet.
//
// This is partial evaluation: the filter's parameters are known, and calls are unfolded as long as
// those decide which equation applies. So `!blocks(both(any(a), any(b)), A)` turns out to require
// `fresh(a, A)` and `fresh(b, A)`. Whatever it does not know makes it give up.

#ifndef CHAM_RUNTIME_MACHINE_FILTER_REQUIREMENTS_H_
#define CHAM_RUNTIME_MACHINE_FILTER_REQUIREMENTS_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "runtime/machine/evaluator.h"
#include "runtime/machine/workspace.h"

namespace cham {

// Conditions that every member which passes the guards meets.
struct Requirements {
  // The product in `column` has no factor that mentions `name`, or none at all for kNoTerm.
  // With a target, that is so after dividing by it.
  struct Cancellation {
    uint32_t column = 0;
    TermId name = kNoTerm;
    TermId target = kNoTerm;
  };

  std::vector<Cancellation> cancellations;
  bool impossible = false;
};

// Nothing unless it has shown that no member makes a guard fault. `arguments` are the values of the
// filter's parameters. Requires an evaluator that has not faulted.
std::optional<Requirements> AnalyseGuards(const Workspace& workspace, Evaluator& evaluator,
                                          const Filter& filter, std::span<const Value> arguments);

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_FILTER_REQUIREMENTS_H_
