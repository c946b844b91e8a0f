// The moves that the stepper offers, in an order that their texts decide.

#ifndef CHAM_TOOLS_CHAM_STEP_MENU_H_
#define CHAM_TOOLS_CHAM_STEP_MENU_H_

#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "runtime/step/walk.h"

namespace cham {

struct ShownStride {
  Stride stride;
  std::vector<std::string> taken;
  std::vector<std::string> made;
};

// The reactions, then the steps that heat or clean, and last any that cool.
struct StepMenu {
  std::vector<ShownStride> moves;
  bool is_complete = true;
};

absl::StatusOr<StepMenu> MenuOf(Program& program, Walk& walk, bool with_cooling);

// Of strides from one configuration.
std::vector<ShownStride> Show(Program& program, TermId from, std::vector<Stride> strides);

// Their bound names are spelt as in the configuration.
absl::flat_hash_map<TermId, std::string> PrintAmong(Program& program, TermId configuration,
                                                    const std::vector<TermId>& molecules);

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_STEP_MENU_H_
